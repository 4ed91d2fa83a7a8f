#pragma once

#include <array>
#include <bitset>
#include <cstddef>
#include <span>
#include <stdexcept>
#include <string_view>
#include <vector>

#include "scenarios/load/keys/kinds.hpp"
#include "scenarios/load/yaml/yaml_node.hpp"
#include "scenarios/load/yaml/yaml_output.hpp"

namespace fedsim {

inline constexpr std::size_t kMostKeysInMap = 64;

/// All about a key that a map may have: what the schema says of it, how its value changes a
/// `Target`, and how it is written from a `Source`.
template <class Target, class Source = Target>
struct Key {
  std::string_view name;
  std::string_view about;
  ValueKind kind;
  /// Null if its meaning depends on other keys, so that the map's reader looks it up in its turn.
  void (*read)(Target&, const YamlNode&) = nullptr;
  /// Null if a resolved scenario has no use for it, or repeats the text that was read.
  void (*write)(const Source&, const YamlMember&) = nullptr;
  /// Keys are written in the order of their rows, but for those that name another here.
  std::string_view written_after;
};

/// A key that is only declared; see Key::read and Key::write.
using PlainKey = Key<std::nullptr_t>;

[[noreturn]] void refuse_duplicate_key(const YamlNode& member);
[[noreturn]] void refuse_unknown_key(const YamlNode& member,
                                     std::span<const std::string_view> known);
/// Refuses a map that has both keys, unless one is an override, which then prevails.
void refuse_both_keys(const YamlNode& map, std::string_view one, std::string_view other);

/// The row of a key, or the size of the table.
template <class Table>
constexpr std::size_t row_of_key(const Table& keys, std::string_view name) {
  std::size_t row = 0;
  while (row < keys.size() && keys[row].name != name) {
    ++row;
  }
  return row;
}

template <class Table>
void append_key_names(const Table& keys, std::vector<std::string_view>& names) {
  for (const auto& key : keys) {
    names.push_back(key.name);
  }
}

/// Reads the members of a map in their order, and refuses unknown and repeated keys. `other_keys`
/// are allowed too, and left to the caller.
template <class Table, class Target, class OtherTable = std::span<const PlainKey>>
void read_keys(const YamlNode& map, const Table& keys, Target& target,
               const OtherTable& other_keys = {}) {
  std::bitset<kMostKeysInMap> seen;
  for (const YamlNode& member : map.members()) {
    const std::size_t other = row_of_key(other_keys, member.key);
    const std::size_t row = other < other_keys.size() ? keys.size() : row_of_key(keys, member.key);
    if (other == other_keys.size() && row == keys.size()) {
      std::vector<std::string_view> known;
      append_key_names(other_keys, known);
      append_key_names(keys, known);
      refuse_unknown_key(member, known);
    }
    const std::size_t place = row < keys.size() ? row : keys.size() + other;
    if (seen.test(place)) {
      refuse_duplicate_key(member);
    }
    seen.set(place);
    if (row < keys.size() && keys[row].read != nullptr) {
      keys[row].read(target, member);
    }
  }
}

/// Only refuses unknown and repeated keys.
template <class Table>
void allow_only_keys(const YamlNode& map, const Table& keys) {
  std::nullptr_t no_target = nullptr;
  read_keys(map, std::span<const PlainKey>(), no_target, keys);
}

/// Reads members in the order of the table, so that a key can build on those above it. Refuses a
/// map that lacks a required key, and passes over keys that the table lacks.
template <class Table, class Target>
void read_in_table_order(const YamlNode& map, const Table& keys, Target& target) {
  for (const auto& key : keys) {
    const YamlNode* member = key.kind.is_required ? &map.member(key.name) : map.find(key.name);
    if (member != nullptr && key.read != nullptr) {
      key.read(target, *member);
    }
  }
}

template <class Row, std::size_t First, std::size_t Second>
constexpr auto joined_keys(const std::array<Row, First>& first,
                           const std::array<Row, Second>& second) {
  std::array<Row, First + Second> all{};
  for (std::size_t row = 0; row < all.size(); ++row) {
    all[row] = row < First ? first[row] : second[row - First];
  }
  return all;
}

/// Fills in the rows that are written after the named key, and returns the end of them.
template <class Table>
constexpr std::size_t* fill_rows_after(const Table& keys, std::string_view name,
                                       std::size_t* rows) {
  for (std::size_t row = 0; row < keys.size(); ++row) {
    if (keys[row].written_after == name) {
      *rows = row;
      rows = fill_rows_after(keys, keys[row].name, rows + 1);
    }
  }
  return rows;
}

template <class Row, std::size_t Size>
constexpr std::array<std::size_t, Size> written_order(const std::array<Row, Size>& keys) {
  std::array<std::size_t, Size> rows{};
  if (fill_rows_after(keys, "", rows.data()) != rows.data() + Size) {
    throw std::logic_error("a key is written after one that the table lacks");
  }
  return rows;
}

/// Writes the members of a map, with the separator between them. Of a map with a `type`, given as
/// its bit, only the keys that apply are written.
template <const auto& Table, class Source>
void write_keys(const Source& source, YamlOutput& out, std::string_view separator,
                unsigned type = ~0U) {
  static constexpr auto kOrder = written_order(Table);
  OpenMap map{out, separator};
  for (const std::size_t row : kOrder) {
    if (const auto& key = Table[row]; key.write != nullptr && (key.kind.types & type) != 0) {
      key.write(source, {map, key.name});
    }
  }
}

/// The same on one line, in braces.
template <const auto& Table, class Source>
void write_braced(const Source& source, YamlOutput& out, unsigned type = ~0U) {
  write_keys<Table>(source, out << "{", ", ", type);
  out << "}";
}

}  // namespace fedsim
