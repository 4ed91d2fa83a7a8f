#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <iosfwd>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <tuple>

#include "common/units/time.hpp"

namespace fedsim {

/// A field that is written as it is, such as a number in a format of its own.
struct VerbatimField {
  std::string text;
};

/// Fields as text, each with a comma after it. Numbers read back exactly, and times are in seconds.
class CsvFields {
 public:
  void add(std::string_view text);
  void add(const char* text) { add(std::string_view(text)); }
  void add(const VerbatimField& field);
  void add(bool flag) { add(flag ? "true" : "false"); }
  void add(std::uint64_t count);
  void add(std::uint32_t count) { add(std::uint64_t{count}); }
  void add(double number);
  void add(Time time);
  template <class Value>
  void add(const std::optional<Value>& value) {
    if (value) {
      add(*value);
    } else {
      text_ += ',';
    }
  }

  void clear() { text_.clear(); }
  [[nodiscard]] const std::string& text() const { return text_; }

 private:
  std::string text_;
};

/// A column's name, and a lambda without captures that takes its value from a `Row`.
template <class Row>
struct Column {
  template <class Value>
  constexpr Column(std::string_view heading, Value /*value*/)
      : name(heading), add_field([](const Row& row, std::size_t /*position*/, CsvFields& fields) {
          fields.add(Value{}(row));
        }) {}

  /// One of a series of columns, whose lambda also takes the position in the series.
  template <class Value>
  Column(std::string_view heading, std::size_t place, Value /*value*/)
      : name(heading),
        position(place),
        add_field([](const Row& row, std::size_t at, CsvFields& fields) {
          fields.add(Value{}(row, at));
        }) {}

  std::string_view name;
  std::size_t position = 0;
  void (*add_field)(const Row&, std::size_t, CsvFields&);
};

/// Writes the fields of all parts as one line. `line` is a buffer.
void write_csv_line(std::span<const CsvFields* const> parts, std::string& line, std::ostream& out);

/// Writes a table whose rows consist of parts, each with columns that other tables may share. The
/// columns must outlive it.
template <class... Parts>
class CsvWriter {
 public:
  explicit CsvWriter(std::ostream& out, std::span<const Column<Parts>>... columns)
      : out_(out), groups_(Group<Parts>{columns}...) {
    (std::get<Group<Parts>>(groups_).set_names(), ...);
    add();
  }

  /// Sets a part for the rows to come, so that it is formatted once.
  template <class Part>
  void set(const Part& part) {
    auto& [columns, fields] = std::get<Group<Part>>(groups_);
    fields.clear();
    for (const Column<Part>& column : columns) {
      column.add_field(part, column.position, fields);
    }
  }

  /// Adds a row from these parts, and those that were set.
  void add(const auto&... parts) {
    (set(parts), ...);
    const std::array all{&std::get<Group<Parts>>(groups_).fields...};
    write_csv_line(all, line_, out_);
  }

 private:
  template <class Part>
  struct Group {
    std::span<const Column<Part>> columns;
    CsvFields fields;

    void set_names() {
      for (const Column<Part>& column : columns) {
        fields.add(column.name);
      }
    }
  };

  std::ostream& out_;
  std::tuple<Group<Parts>...> groups_;
  std::string line_;
};

}  // namespace fedsim
