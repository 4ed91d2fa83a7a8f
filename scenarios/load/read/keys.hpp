#pragma once

#include <algorithm>
#include <array>
#include <bitset>
#include <cstddef>
#include <initializer_list>
#include <iterator>
#include <span>
#include <string_view>
#include <type_traits>
#include <vector>

#include "scenarios/load/yaml/yaml_node.hpp"

namespace fedsim {

inline constexpr std::size_t kMostKeysInMap = 64;

/// A key that a map may have, and how its value changes the target.
template <class Target>
struct Key {
  std::string_view name;
  void (*read)(Target&, const YamlNode&);
};

[[noreturn]] void refuse_duplicate_key(const YamlNode& member);
[[noreturn]] void refuse_unknown_key(const YamlNode& member,
                                     std::span<const std::string_view> known);

template <class Target>
using KeyTable = std::span<const Key<std::type_identity_t<Target>>>;

/// Reads each member of a map by its row in `keys`, and refuses unknown and repeated keys.
/// `other_keys` are allowed too, and left to the caller.
template <class Target>
void read_keys(const YamlNode& map, KeyTable<Target> keys, Target& target,
               std::initializer_list<std::string_view> other_keys = {}) {
  std::bitset<kMostKeysInMap> seen;
  for (const YamlNode& member : map.members()) {
    const std::string_view name = member.key;
    std::size_t row = std::ranges::find(other_keys, name) - other_keys.begin();
    const auto key =
        row < other_keys.size() ? keys.end() : std::ranges::find(keys, name, &Key<Target>::name);
    if (key != keys.end()) {
      row += key - keys.begin();
    } else if (row == other_keys.size()) {
      std::vector<std::string_view> known = other_keys;
      std::ranges::transform(keys, std::back_inserter(known), &Key<Target>::name);
      refuse_unknown_key(member, known);
    }
    if (seen.test(row)) {
      refuse_duplicate_key(member);
    }
    seen.set(row);
    if (key != keys.end()) {
      key->read(target, member);
    }
  }
}

/// Refuses a map that has both keys, unless one is an override, which then prevails.
void refuse_both_keys(const YamlNode& map, std::string_view one, std::string_view other);

}  // namespace fedsim
