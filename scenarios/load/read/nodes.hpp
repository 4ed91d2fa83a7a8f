#pragma once

#include "scenarios/load/keys/keys.hpp"
#include "scenarios/load/read/reading.hpp"

namespace fedsim {

extern const ValueKind kNodeKind;

/// Applies overrides to the nodes that are there already, from a topology file or `bgp`, and adds
/// those of the list.
void read_nodes(const YamlNode& list, Reading& reading);

/// Of the first `made_nodes`, which follow from `bgp`, it lists only those that say more.
void write_nodes(const Scenario& scenario, std::size_t made_nodes, const YamlMember& member);

}  // namespace fedsim
