#pragma once

#include <string>
#include <vector>

#include "coordinator/collect/run_result.hpp"
#include "coordinator/partition/regions.hpp"
#include "coordinator/runtime/plan/run_options.hpp"
#include "scenarios/routing/routes.hpp"

namespace fedsim {

class ResultCollector;

/// A checkpoint in memory, from which runs of several scenarios can go on in an exact mode.
/// ForkCheck says which.
struct WarmUp {
  Time end{};
  Partition partition;
  std::string partition_method;
  PartPlan parts;
  std::vector<std::string> domains;  // The states of those parts.
  std::string totals;
  std::vector<TransferRecord> transfers;
  std::vector<std::string> journal;

  /// A run that is given an empty one stops at its end, and fills it.
  [[nodiscard]] bool is_filled() const { return !domains.empty(); }
  void fill(PartPlan plan, std::vector<std::string> states, ResultCollector& collector);
  /// Gives the collector and the observer all that they would have had by now.
  void replay(ResultCollector& collector, RunObserver& observer) const;

  void serialize(auto& archive) {
    archive(end, partition.domain_of_node, partition.names, partition.machine_weights,
            partition.keeps_as_whole, partition_method, parts, domains, totals, transfers, journal);
  }
};

/// Null unless a run with this warm-up is to fill it.
[[nodiscard]] inline WarmUp* unfilled(WarmUp* warm_up) {
  return warm_up != nullptr && !warm_up->is_filled() ? warm_up : nullptr;
}

}  // namespace fedsim
