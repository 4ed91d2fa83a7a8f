#pragma once

#include <ostream>

#include "scenarios/load/yaml/yaml_node.hpp"
#include "scenarios/model/radio_spec.hpp"

namespace fedsim {

/// A number of metres, which may end in `m` or `km`.
[[nodiscard]] double read_metres(const YamlNode& value, double least);

/// Reads the members of `radio` that describe the radios themselves, and refuses unknown ones.
[[nodiscard]] RadioSettings read_radio_settings(const YamlNode& map);
/// Writes them as members of `radio`.
void write_radio_settings(const RadioSettings& settings, std::ostream& out);

}  // namespace fedsim
