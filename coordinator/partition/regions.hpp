#pragma once

#include <vector>

#include "coordinator/partition/base/partition.hpp"
#include "scenarios/model/scenario.hpp"
#include "scenarios/routing/routes.hpp"

namespace fedsim {

/// The parts of an exact run, each with an engine of its own: whole domains, and the regions of
/// those that would not fit a core's cache. They affect only speed.
struct PartPlan {
  Partition parts;  // Each has the name of its domain.
  std::vector<DomainId> domain_of_part;

  void serialize(auto& archive) { archive(parts.domain_of_node, parts.names, domain_of_part); }
};

[[nodiscard]] PartPlan whole_domains(const Partition& partition);

/// Cuts large domains along links that are long enough for a region to make use of its turn.
[[nodiscard]] PartPlan cut_into_regions(const Scenario& scenario, const Routes& routes,
                                        const Partition& partition);

}  // namespace fedsim
