#pragma once

#include <cstdint>
#include <filesystem>
#include <optional>
#include <string_view>

#include "common/text/csv.hpp"

namespace fedsim {

/// A long run's tables may be larger than read_text allows an input to be.
[[nodiscard]] CsvReader open_result_table(const std::filesystem::path& file);

/// A column of numbers in the table that a reader is going through.
class NumberColumn {
 public:
  NumberColumn(const CsvReader& table, std::string_view name)
      : table_(table), name_(name), position_(table.column(name)) {}

  [[nodiscard]] double value() const;
  [[nodiscard]] std::uint64_t count() const;
  [[nodiscard]] std::optional<double> value_if_any() const {
    return table_.field(position_).empty() ? std::nullopt : std::optional(value());
  }

 private:
  template <class Number>
  Number parsed(Number (*parse)(std::string_view)) const;

  const CsvReader& table_;
  std::string_view name_;
  std::size_t position_;
};

}  // namespace fedsim
