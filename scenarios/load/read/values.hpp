#pragma once

#include <cstddef>
#include <cstdint>
#include <limits>
#include <span>
#include <string>
#include <string_view>

#include "common/units/time.hpp"
#include "scenarios/load/yaml/yaml_node.hpp"

namespace fedsim {

// Readers of single values. Each throws an InputError with the place of the node.

[[nodiscard]] const std::string& read_name(const YamlNode& node);
[[nodiscard]] bool read_flag(const YamlNode& node);
[[nodiscard]] Time read_time(const YamlNode& node, Time least = {});
[[nodiscard]] double read_number(const YamlNode& node, double least, double most);
/// A number, or a percentage.
[[nodiscard]] double read_ratio(const YamlNode& node, double least, double most);
/// Above 0, and at most 1.
[[nodiscard]] double read_positive_fraction(const YamlNode& node);
/// The position of the value among `choices`, in any letter case.
[[nodiscard]] std::size_t read_choice(const YamlNode& node,
                                      std::span<const std::string_view> choices);

[[nodiscard]] std::uint64_t read_count_within(const YamlNode& node, std::uint64_t least,
                                              std::uint64_t most);
[[nodiscard]] std::uint64_t read_size_within(const YamlNode& node, std::uint64_t least,
                                             std::uint64_t most);

template <class Integer>
void read_count(Integer& target, const YamlNode& node, std::uint64_t least = 0,
                std::uint64_t most = std::numeric_limits<Integer>::max()) {
  target = static_cast<Integer>(read_count_within(node, least, most));
}

template <class Integer>
void read_size(Integer& target, const YamlNode& node, std::uint64_t least = 0,
               std::uint64_t most = std::numeric_limits<Integer>::max()) {
  target = static_cast<Integer>(read_size_within(node, least, most));
}

/// `names` lists the enumerators in order.
template <class Enum>
void read_enum(Enum& target, const YamlNode& node, std::span<const std::string_view> names) {
  target = static_cast<Enum>(read_choice(node, names));
}

}  // namespace fedsim
