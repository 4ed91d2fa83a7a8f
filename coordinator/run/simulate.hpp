#pragma once

#include "coordinator/partition/partition.hpp"
#include "coordinator/run/run_options.hpp"
#include "coordinator/run/run_result.hpp"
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

struct Sample {
  Time reached{};
  std::uint64_t packet_hops = 0;
  double cpu_s = 0;
};

/// Runs the scenario in this process until its end, or until about `event_budget` events are
/// spent, and reports `observer.sampled` every `period`. The same input gives the same stop.
Sample simulate_sample(const Scenario& scenario, const Routes& routes, std::uint64_t event_budget,
                       Time period, RunObserver& observer);

}  // namespace fedsim
