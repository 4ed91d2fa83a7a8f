#pragma once

#include <cstddef>
#include <vector>

#include "coordinator/partition/base/partition.hpp"
#include "scenarios/model/scenario.hpp"

namespace fedsim {

/// A place for every node, or for none if most routers lack one. A node without a position of its
/// own stands with the one that is fewest hops away.
[[nodiscard]] std::vector<Position> places_on_map(const Scenario& scenario);

/// Gathers the nodes into at most `most` groups, and gives each node's group, counted from 0. Nodes
/// stay alone if they are few enough. A group spans domains only if there are more than `most`.
[[nodiscard]] std::vector<std::size_t> groups_on_map(const Scenario& scenario,
                                                     const Partition& partition,
                                                     const std::vector<Position>& places,
                                                     std::size_t most);

}  // namespace fedsim
