#pragma once

#include <vector>

#include "coordinator/partition/base/partition.hpp"
#include "coordinator/partition/graph/node_groups.hpp"
#include "scenarios/model/scenario.hpp"

namespace fedsim {

/// The domain of each area. Empty unless the partition cuts a radio field into its areas.
[[nodiscard]] std::vector<DomainId> domains_of_areas(const Scenario& scenario,
                                                     const Partition& partition);

/// Gives a domain to each area that has no radio at the start, and so no label.
void add_empty_areas(const Scenario& scenario, Partition& partition);

void join_radios(const Scenario& scenario, NodeGroups& groups);

/// Makes one domain of all those that have radios.
void keep_field_whole(const Scenario& scenario, Partition& partition);

/// Leaves a field cut only if that is allowed, and the partition follows its areas.
void fit_to_radios(const Scenario& scenario, bool may_cut, Partition& partition);

}  // namespace fedsim
