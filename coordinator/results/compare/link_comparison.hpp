#pragma once

#include <string>
#include <vector>

#include "coordinator/results/compare/accuracy_check.hpp"
#include "coordinator/results/compare/metric_comparison.hpp"

namespace fedsim {

/// One direction of a link in both runs.
struct DifferingLink {
  std::string from;
  std::string to;
  std::size_t link = 0;  // As in links.csv.
  StoredLink baseline;
  StoredLink trial;
};

struct LinkComparison {
  /// Drops, wait and utilization. Empty, like the rest, if no wire carries a packet.
  std::vector<MetricComparison> metrics;
  /// The differences in drops of all links, as a share of the baseline's drops.
  FlooredError misplaced_drops;
  /// Those farthest from what any exact run has, the worst first.
  std::vector<DifferingLink> worst;
  AccuracyChecks checks;
};

[[nodiscard]] LinkComparison compare_links(const Scenario& scenario, const RunPair& runs,
                                           const FloorRuns& floors);

}  // namespace fedsim
