#pragma once

#include "scenarios/load/read/reading.hpp"

namespace fedsim {

/// Applies overrides to the nodes that are there already, from a topology file or `bgp`, and adds
/// those of the list.
void read_nodes(const YamlNode& list, Reading& reading);

}  // namespace fedsim
