#pragma once

#include <filesystem>
#include <iosfwd>
#include <map>
#include <string>
#include <vector>

#include "coordinator/partition/partition.hpp"
#include "coordinator/results/result_json.hpp"
#include "coordinator/run/run_options.hpp"
#include "coordinator/run/run_result.hpp"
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

/// The options that results depend on, by their names on the command line: of a plan, and as a
/// run.json has them.
[[nodiscard]] std::map<std::string, std::string> decisive_options(const RunPlan& plan);
[[nodiscard]] std::map<std::string, std::string> read_decisive_options(
    const std::filesystem::path& run_file);

/// Writes run.json. `files` are all that the result folder holds.
void write_run_report(const LoadedScenario& input, const RunPlan& plan, const RunResult& result,
                      const RunTimes& times, const Json& programs,
                      const std::vector<std::string>& files, std::ostream& out);

}  // namespace fedsim
