#pragma once

#include <filesystem>

#include "coordinator/partition/base/partition.hpp"
#include "coordinator/partition/graph/work_graph.hpp"
#include "scenarios/routing/routes.hpp"

namespace fedsim {

/// A vertex for each domain with its work, and edges with the packets between domains: as in the
/// result folder `profile`, or else as forecast. Without traffic, nodes and links count instead.
[[nodiscard]] WorkGraph make_domain_graph(const Scenario& scenario, const Routes& routes,
                                          const Partition& partition,
                                          const std::filesystem::path& profile);

}  // namespace fedsim
