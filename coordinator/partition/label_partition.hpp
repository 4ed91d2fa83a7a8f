#pragma once

#include "coordinator/partition/base/partition.hpp"
#include "scenarios/model/scenario.hpp"

namespace fedsim {

/// A domain for each label, or for each AS among nodes without one, in order of first appearance.
/// Other nodes join the domain fewest hops away, or else the first. No labels give one domain.
[[nodiscard]] Partition partition_by_labels(const Scenario& scenario);

}  // namespace fedsim
