#pragma once

#include <cstdint>
#include <iosfwd>
#include <optional>
#include <string>
#include <string_view>
#include <tuple>

#include "common/units/time.hpp"

namespace fedsim {

/// Writes a table row by row. Numbers read back exactly, and times are in seconds.
class CsvWriter {
 public:
  CsvWriter(std::ostream& out, std::string_view header);

  template <class... Fields>
  void row(const Fields&... fields) {
    ((append(fields), line_ += ','), ...);
    end_row();
  }
  /// A row from the fields of several tuples.
  template <class... Tuples>
  void joined_row(const Tuples&... parts) {
    std::apply([this](const auto&... fields) { this->row(fields...); }, std::tuple_cat(parts...));
  }

 private:
  void append(std::string_view text);
  void append(std::uint64_t count);
  void append(std::uint32_t count) { append(std::uint64_t{count}); }
  void append(double number);
  void append(Time time);
  template <class Value>
  void append(const std::optional<Value>& value) {
    if (value) {
      append(*value);
    }
  }
  void end_row();

  std::ostream& out_;
  std::string line_;
};

}  // namespace fedsim
