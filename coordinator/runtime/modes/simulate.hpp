#pragma once

#include "coordinator/collect/run_result.hpp"
#include "coordinator/partition/base/partition.hpp"
#include "coordinator/runtime/plan/run_options.hpp"
#include "scenarios/model/scenario.hpp"
#include "scenarios/routing/routes.hpp"

namespace fedsim {

struct WarmUp;

/// Runs the scenario to its end. The sequential mode ignores the partition. An exact mode can fork
/// from a warm-up, or fill one.
/// Throws InputError for a partition that the mode cannot use, and RunError if a worker fails.
[[nodiscard]] RunResult simulate(const Scenario& scenario, const Routes& routes,
                                 const Partition& partition, const RunOptions& options,
                                 RunObserver& observer, WarmUp* warm_up = nullptr);

}  // namespace fedsim
