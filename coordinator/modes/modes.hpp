#pragma once

#include "coordinator/run/simulate.hpp"

namespace fedsim {

/// The arguments of `simulate`.
struct RunContext {
  const Scenario& scenario;
  const Routes& routes;
  const Partition& partition;
  const RunOptions& options;
  RunObserver& observer;
  WarmUp* warm_up = nullptr;
};

[[nodiscard]] RunResult run_sequential(const RunContext& run);
[[nodiscard]] RunResult run_federated(const RunContext& run);
[[nodiscard]] RunResult run_conservative(const RunContext& run);

}  // namespace fedsim
