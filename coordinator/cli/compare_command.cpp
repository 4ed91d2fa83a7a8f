#include <fmt/core.h>

#include <algorithm>
#include <iostream>
#include <utility>
#include <vector>

#include "common/units/quantities.hpp"
#include "coordinator/cli/baseline_option.hpp"
#include "coordinator/cli/commands.hpp"
#include "coordinator/experiment/experiment.hpp"
#include "coordinator/partition/assignment_file.hpp"
#include "coordinator/partition/label_partition.hpp"
#include "coordinator/results/compare/chaos_floor.hpp"
#include "coordinator/results/compare/comparison_json.hpp"
#include "coordinator/results/compare/comparison_table.hpp"
#include "coordinator/results/compare/noise_floor.hpp"
#include "coordinator/results/compare/scenario_difference.hpp"
#include "coordinator/results/memory_peak.hpp"
#include "coordinator/results/run_report.hpp"
#include "coordinator/store/result_format.hpp"

namespace fedsim {
namespace {

ResultLocator locate_in(ResultFolder& folder, const std::filesystem::path& subfolder) {
  return [&folder, subfolder](std::string_view name) {
    return folder.readable_path(subfolder / name);
  };
}

ResultLocator locate_in(const std::filesystem::path& folder) {
  return [folder](std::string_view name) { return folder / name; };
}

/// The domains of the trial, or else those of the scenario's labels.
Partition domains_to_compare(const Scenario& scenario, const StoredRun& trial,
                             const ResultLocator& locate_trial) {
  return trial.facts.mode == kModeNames[index(Mode::kSequential)]
             ? partition_by_labels(scenario)
             : read_assignment(locate_trial(kPartitionFile), scenario);
}

void add_comparison_file(const Comparison& comparison, ResultFolder& folder) {
  std::ostream& file = folder.add(kCompareFile);
  write_comparison_json(comparison, folder.names_in(""), file);
}

void show_comparison(const Comparison& comparison, const Arguments& arguments) {
  if (arguments.has("json")) {
    write_comparison_json(comparison, {}, std::cout);
  } else {
    print_comparison(comparison, std::cout);
  }
}

/// Without flows there is no start to shift, and the baseline stands for its shifted runs.
bool has_starts_to_shift(const Scenario& scenario) {
  return scenario.own_flow_count() > 0;
}

/// Performs all runs, and returns the subfolder of the one that pairs with `second-seed`.
std::string perform_comparison_runs(Experiment& experiment, const RunRequest& exact) {
  const auto perform = [&](const RunRequest& request, const std::string& subfolder) {
    experiment.perform(request, subfolder);
    if (!reset_memory_peak()) {
      Messages::warn("this system cannot reset the memory peak, so later runs inherit it");
    }
  };
  perform(experiment.request(), "trial");  // First, since only it can still be refused.
  perform(exact, "baseline");

  Scenario& scenario = experiment.scenario();
  const Routes routes = compute_routes(scenario);
  for (unsigned number = 0; number < kShiftedRuns && has_starts_to_shift(scenario); ++number) {
    std::vector<FlowSpec> flows = scenario.flows;
    shift_starts(scenario, routes, number);
    perform(exact, shifted_run_folder(number));
    scenario.flows = std::move(flows);
  }

  std::string first_seed = "baseline";
  if (const std::optional<Time> jitter = noise_floor_jitter(scenario, routes)) {
    experiment.messages().note(
        "the noise floor of TCP takes two more runs, with a start jitter of " +
        format_time(*jitter));
    scenario.start_jitter = *jitter;
    first_seed = "first-seed";
    perform(exact, first_seed);
  }
  ++scenario.seed;
  perform(exact, "second-seed");
  return first_seed;
}

void compare_modes(const Arguments& arguments) {
  if (std::error_code ignored; std::filesystem::is_directory(arguments.operands()[0], ignored)) {
    throw InputError("'" + arguments.operands()[0] +
                     "' is a folder; give one scenario, or two result folders");
  }
  Experiment experiment(arguments);
  const RunRequest exact =
      read_baseline_request(arguments, experiment.request(), Mode::kSequential);
  check_baseline(experiment.scenario(), exact);
  const std::string first_seed_name = perform_comparison_runs(experiment, exact);

  const Scenario& scenario = experiment.scenario();
  ResultFolder& folder = experiment.folder();
  const auto stored = [&](const std::string& subfolder) {
    return read_stored_run(locate_in(folder, subfolder), scenario);
  };
  const StoredRun trial = stored("trial");
  std::vector<StoredRun> shifted;
  shifted.reserve(kShiftedRuns);
  for (unsigned number = 0; number < kShiftedRuns; ++number) {
    shifted.push_back(
        stored(has_starts_to_shift(scenario) ? shifted_run_folder(number) : "baseline"));
  }
  const Comparison comparison =
      compare_runs(scenario, domains_to_compare(scenario, trial, locate_in(folder, "trial")),
                   {stored("baseline"), trial},
                   {shifted, RunPair{stored(first_seed_name), stored("second-seed")}});
  add_comparison_file(comparison, folder);
  experiment.publish();
  show_comparison(comparison, arguments);
}

/// Throws InputError unless both folders hold results of one scenario.
Scenario common_scenario(const std::filesystem::path& first, const std::filesystem::path& second) {
  Scenario scenario = load_stored_scenario(first);
  if (const auto difference = find_difference(scenario, load_stored_scenario(second))) {
    throw InputError(fmt::format("the scenarios differ: {} has '{}' where {} has '{}'",
                                 first.string(), difference->first, second.string(),
                                 difference->second));
  }
  return scenario;
}

void compare_folders(const Arguments& arguments) {
  arguments.allow_only({"out", "json", "quiet"}, "two result folders are compared as they are");
  const std::filesystem::path first = arguments.operands()[0];
  const std::filesystem::path second = arguments.operands()[1];
  std::optional<ResultFolder> folder;
  if (const auto out = arguments.text("out")) {
    folder.emplace(*out, std::vector{first, second});
  }
  const Scenario scenario = common_scenario(first, second);
  const StoredRun baseline = read_stored_run(locate_in(first), scenario);
  const StoredRun trial = read_stored_run(locate_in(second), scenario);
  const Comparison comparison = compare_runs(
      scenario, domains_to_compare(scenario, trial, locate_in(second)), {baseline, trial}, {});
  if (folder) {
    add_comparison_file(comparison, *folder);
    folder->publish();
  }
  show_comparison(comparison, arguments);
}

}  // namespace

Command compare_command() {
  Command command{
      .name = "compare",
      .summary = "Measure a mode's error and speed-up against an exact baseline",
      .usages = {"SCENARIO --out DIR [options]", "DIR_A DIR_B [--out DIR] [--json]"},
      .description =
          "The first form runs the chosen mode and the baseline, and says whether they are close. "
          "It judges that by the chaos floor, from exact runs whose flows start a moment later. "
          "The second compares two result folders of one scenario, with DIR_A as the baseline.",
      .min_operands = 1,
      .max_operands = 2,
      .groups = {{"Options",
                  {{"out", "DIR", "the folder for compare.json and the results of each run"},
                   baseline_option("sequential"),
                   {"json", "", "print JSON instead of the table"}}}},
      .examples = {"fedsim compare backbone.graphml --domains 4 --out comparison",
                   "fedsim compare campus.yaml --mode conservative --out comparison",
                   "fedsim compare exact-results federated-results"},
      .action = [](const Arguments& arguments) {
        (arguments.operands().size() == 1 ? compare_modes : compare_folders)(arguments);
      }};
  add_simulation_options(command);
  command.groups.push_back(
      {"Checkpoints",
       {{"checkpoint-every", "T", "save the run in the chosen mode this often in simulated time"},
        {"resume", "", "go on with that run from the checkpoint in --out, if there is one"}}});
  return command;
}

}  // namespace fedsim
