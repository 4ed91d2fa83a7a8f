#pragma once

#include <cstddef>
#include <cstdint>
#include <string>
#include <string_view>

#include "scenarios/import/syntax/topology_file.hpp"
#include "scenarios/import/syntax/word_lines.hpp"

namespace fedsim {

/// The lines of a file as rows of a table. What does not fit throws an InputError with the line.
class TableRows : public WordLines {
 public:
  explicit TableRows(const TopologyFile& file, std::string_view marks = {})
      : WordLines(file.text, marks), file_(file) {}

  /// Moves to a row that must be there. `what` names it, as in "link 7 of 20".
  void require_next(std::string_view what);
  /// `form` shows what the row should look like.
  void expect(bool holds, std::string_view form) const;
  /// Fails if any row follows. `last` names the row that should end the file.
  void expect_end(std::string_view last);

  [[nodiscard]] std::size_t size() const { return words().size(); }
  [[nodiscard]] std::string_view word(std::size_t column) const { return words()[column]; }
  [[nodiscard]] double number(std::size_t column, std::string_view what) const {
    return file_.number(word(column), line(), what);
  }
  [[nodiscard]] std::uint32_t whole_number(std::size_t column, std::string_view what) const {
    return file_.whole_number(word(column), line(), what);
  }
  [[nodiscard]] std::string node_number(std::size_t column) const {
    return std::to_string(whole_number(column, "a node"));
  }

 private:
  const TopologyFile& file_;
};

}  // namespace fedsim
