#pragma once

#include <cstddef>
#include <vector>

#include "common/units/time.hpp"
#include "coordinator/partition/base/partition.hpp"
#include "coordinator/partition/make_partition.hpp"

namespace fedsim {

struct PartitionQuality {
  /// The delay of the shortest cut link; kNever if no link is cut.
  Time lookahead = kNever;
  /// The standard deviation of the domains' loads over their mean, each load divided by its
  /// machine's weight.
  double imbalance = 0;
  /// The share of all packet hops that cross between domains.
  double cut_traffic = 0;
  /// ((lookahead - sync cost) / lookahead) x (mean load / largest load), and at least 0. A cut for
  /// the federated mode has only the second factor.
  double efficiency = 1;
  std::size_t cut_links = 0;
  /// Each domain's share of all work.
  std::vector<double> load_shares;
};

/// Judges a partition against the request's profile, or else a short profiling run: the same load
/// whichever method made the partition.
[[nodiscard]] PartitionQuality assess_partition(const Scenario& scenario, const Routes& routes,
                                                const Partition& partition,
                                                const PartitionRequest& request);
/// The same, with the estimates that made the partition.
[[nodiscard]] PartitionQuality assess_partition(LoadEstimates& estimates,
                                                const Partition& partition,
                                                const PartitionRequest& request);

}  // namespace fedsim
