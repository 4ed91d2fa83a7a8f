#pragma once

#include "scenarios/load/read/link_keys.hpp"
#include "scenarios/load/read/reading.hpp"

namespace fedsim {

/// Reads `defaults.link`.
[[nodiscard]] LinkSettings read_link_defaults(const YamlNode& map);

/// Applies overrides to the links that are there already, from a topology file or `bgp`, and adds
/// those of the list.
void read_links(const YamlNode& list, const LinkSettings& defaults, Reading& reading);

}  // namespace fedsim
