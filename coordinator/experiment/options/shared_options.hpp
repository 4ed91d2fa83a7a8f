#pragma once

#include <string>

#include "coordinator/experiment/options/arguments.hpp"
#include "coordinator/partition/make_partition.hpp"
#include "coordinator/runtime/plan/run_request.hpp"
#include "coordinator/wording/messages.hpp"
#include "scenarios/load/load_scenario.hpp"

namespace fedsim {

// Groups of options that several commands take, each with the function that reads it.

[[nodiscard]] CommandOption quiet_option();

[[nodiscard]] OptionGroup scenario_options();
[[nodiscard]] std::vector<Override> read_overrides(const Arguments& arguments);
/// Loads the first operand with the changes that the options make, and notes what was assumed.
[[nodiscard]] LoadedScenario read_scenario_operand(const Arguments& arguments,
                                                   const Messages& messages);

/// `method_option` is the name under which the command takes the method.
[[nodiscard]] OptionGroup partition_options(const std::string& method_option);
[[nodiscard]] PartitionRequest read_partition_request(const Arguments& arguments,
                                                      const std::string& method_option);

[[nodiscard]] OptionGroup worker_options();
void read_worker_options(const Arguments& arguments, RunOptions& options);

/// Gives a command that simulates all groups of options, after its own.
void add_simulation_options(Command& command);
[[nodiscard]] RunRequest read_run_request(const Arguments& arguments);

}  // namespace fedsim
