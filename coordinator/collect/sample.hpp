#pragma once

#include <cstdint>

#include "coordinator/collect/run_result.hpp"
#include "scenarios/model/scenario.hpp"
#include "scenarios/routing/routes.hpp"

namespace fedsim {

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
