#pragma once

#include <cstddef>
#include <string>
#include <string_view>

#include "scenarios/load/yaml/yaml_node.hpp"

namespace fedsim {

inline constexpr std::size_t kMaxYamlDepth = 32;
/// The most values that the aliases of one document may stand for.
inline constexpr std::size_t kMaxAliasValues = 1'000'000;

/// Parses one document, with aliases and merge keys resolved. `start` is the place of its first
/// line. Throws InputError.
[[nodiscard]] YamlNode parse_yaml(std::string_view text, Place start);

/// The same result by yaml-cpp alone, without the fast path for one-line entries.
[[nodiscard]] YamlNode parse_yaml_in_full(std::string_view text, Place start);

}  // namespace fedsim
