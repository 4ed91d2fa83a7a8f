#pragma once

#include <limits>
#include <span>

#include "scenarios/model/scenario.hpp"
#include "scenarios/model/topology.hpp"

namespace fedsim {

/// The shortest time between the packets or transfers of one flow.
inline constexpr Time kMinFlowInterval = 1ns;

struct LoadTarget {
  /// What the flows offer to their busiest link, over its rate.
  double load = 0;
  /// Each flow gets its share of its tightest link, instead of a rate in proportion to its amount.
  bool fair = false;
  /// The flows slow down if they would cross more links than this in a simulated second.
  double most_hops_per_second = std::numeric_limits<double>::infinity();
};

struct ReachedLoad {
  double load = 0;
  double hops_per_second = 0;
};

/// Sets the interval of the scenario's last flows, one for each pair, or for `tcp` their bytes.
/// They must have the same traffic so far. Throws InputError, without a place.
ReachedLoad scale_to_load(Scenario& scenario, std::span<const Demand> pairs,
                          const LoadTarget& target);

}  // namespace fedsim
