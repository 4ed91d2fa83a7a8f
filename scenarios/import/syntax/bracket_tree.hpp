#pragma once

#include <cstddef>
#include <optional>
#include <string_view>
#include <vector>

#include "scenarios/import/syntax/topology_file.hpp"

namespace fedsim {

/// `key value` or `key [ entries ]`: the syntax that GML and DML share. It views the file's text.
struct BracketEntry {
  std::string_view key;
  std::string_view value;  // Without quotes.
  std::vector<BracketEntry> entries;
  std::size_t line = 0;
  bool is_list = false;

  /// Letter case does not matter.
  [[nodiscard]] bool has_key(std::string_view other) const;
};

/// Returns the file as one list. Throws InputError.
[[nodiscard]] BracketEntry parse_brackets(const TopologyFile& file);

/// The key of the first list, if the text starts in this syntax.
[[nodiscard]] std::optional<std::string_view> first_list_key(std::string_view text);

}  // namespace fedsim
