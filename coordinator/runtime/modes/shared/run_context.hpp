#pragma once

#include "coordinator/collect/run_result.hpp"
#include "coordinator/runtime/plan/run_options.hpp"

namespace fedsim {

struct WarmUp;

/// What every mode is given.
struct RunContext {
  const Scenario& scenario;
  const Routes& routes;
  const Partition& partition;
  const RunOptions& options;
  RunObserver& observer;
  WarmUp* warm_up = nullptr;
};

}  // namespace fedsim
