#pragma once

#include "coordinator/partition/make_partition.hpp"
#include "coordinator/runtime/plan/run_options.hpp"

namespace fedsim {

/// Threads synchronise far faster than processes, but only on one machine.
[[nodiscard]] inline unsigned automatic_workers(const RunOptions& options) {
  return options.workers > 0 || options.cluster ? options.workers : 1;
}

/// Picks the mode, and the domains if the request leaves them open, that should finish first on
/// this machine or the cluster. It times a short sample of the run and a few synchronisations. The
/// federated mode is approximate, so it must win clearly.
[[nodiscard]] RunPlan choose_mode(const Scenario& scenario, const Routes& routes,
                                  const PartitionRequest& request, const RunOptions& options);

}  // namespace fedsim
