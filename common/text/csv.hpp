#pragma once

#include <cstddef>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace fedsim {

/// Text as one field of a CSV file: quoted if need be, and with a ' in front if a spreadsheet would
/// take it for a formula. CsvReader undoes both.
[[nodiscard]] std::string csv_field(std::string_view text);

/// Reads a table row by row. The header shows whether commas, semicolons or tabs separate fields.
/// Blank rows are skipped, and so are lines above the header that start with #.
/// Throws InputError with file and line.
class CsvReader {
 public:
  /// Takes the result of read_text, and reads the header.
  CsvReader(std::string text, std::string file);

  /// The names of the columns, in lower case and with _ for a space.
  [[nodiscard]] const std::vector<std::string>& header() const { return header_; }
  [[nodiscard]] std::optional<std::size_t> find_column(std::string_view name) const;
  /// The position of a column that must be there.
  [[nodiscard]] std::size_t column(std::string_view name) const;

  /// Moves to the next row; false at the end.
  bool next_row();
  [[nodiscard]] const std::string& field(std::size_t column) const { return fields_[column]; }
  /// The line on which the present row starts.
  [[nodiscard]] std::size_t line() const { return row_line_; }
  /// Throws an InputError for the present row.
  [[noreturn]] void fail(const std::string& cause) const;

 private:
  void skip_preamble();
  void detect_separator();
  bool read_filled_row();
  void read_field(std::string& field);
  void read_quoted(std::string& field);

  std::string text_;
  std::string file_;
  std::size_t at_ = 0;
  std::size_t line_ = 1;
  std::size_t row_line_ = 1;
  std::size_t header_line_ = 1;
  char separator_ = '\0';
  std::vector<std::string> header_;
  std::vector<std::string> fields_;
};

}  // namespace fedsim
