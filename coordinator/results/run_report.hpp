#pragma once

#include <iosfwd>
#include <string>
#include <vector>

#include "coordinator/collect/run_result.hpp"
#include "coordinator/partition/base/partition.hpp"
#include "coordinator/runtime/plan/run_options.hpp"
#include "coordinator/store/result_json.hpp"
#include "scenarios/load/load_scenario.hpp"

namespace fedsim {

struct RunTimes {
  double setup_s = 0;       // Reading, routing and partitioning.
  double simulation_s = 0;  // Starting and stopping the workers too.
  double wall_s = 0;        // Those two, and writing the results.
};

struct RunTotals {
  FlowCounters flows;
  std::uint64_t packet_hops = 0;
  std::uint64_t unfinished_transfers = 0;
  double iterations_per_interval = 0;
  TimeUse time;  // The mean of the worker processes.
};

[[nodiscard]] RunTotals totals_of(const RunResult& result);

/// Writes run.json. `files` are all that the result folder holds.
void write_run_report(const LoadedScenario& input, const RunPlan& plan, const RunResult& result,
                      const RunTimes& times, const Json& programs,
                      const std::vector<std::string>& files, std::ostream& out);

}  // namespace fedsim
