#include <algorithm>
#include <iostream>

#include "common/process/stopwatch.hpp"
#include "common/units/quantities.hpp"
#include "coordinator/cli/baseline_option.hpp"
#include "coordinator/cli/commands.hpp"
#include "coordinator/experiment/experiment.hpp"
#include "coordinator/experiment/plan_run.hpp"
#include "coordinator/partition/assignment_file.hpp"
#include "coordinator/results/compare/error_measures.hpp"
#include "coordinator/runtime/addons/foreign_programs.hpp"
#include "coordinator/store/stored_json.hpp"
#include "coordinator/studies/tuning/tuning.hpp"

namespace fedsim {
namespace {

constexpr double kDefaultTargetError = 0.05;

double parse_target_error(const std::string& text) {
  const double target = parse_fraction(text);
  if (target <= 0) {
    throw InputError("must be above 0; for exact results, use 'fedsim run --mode conservative'");
  }
  return target;
}

TuningRequest read_tuning_request(const Arguments& arguments) {
  if (arguments.text("mode").value_or("federated") != "federated") {
    throw InputError("--mode: only the federated mode has settings to tune");
  }
  std::vector<std::string_view> names;
  names.reserve(kDeliveryMetrics.size() + 1);
  for (const DeliveryMetric& metric : kDeliveryMetrics) {
    names.push_back(metric.name);
  }
  names.emplace_back("all");
  TuningGoal goal{
      arguments.parsed("target-error", parse_target_error).value_or(kDefaultTargetError),
      {kMainMetrics.begin(), kMainMetrics.end()}};
  if (const auto metric = arguments.choice("metric", names); metric && names[*metric] != "all") {
    goal.metrics = {names[*metric]};
  }
  return {goal, arguments.has("precision"), arguments.has("interval")};
}

void tune_settings(const Arguments& arguments) {
  const Stopwatch stopwatch;
  const TuningRequest request = read_tuning_request(arguments);
  if (arguments.has("resume")) {
    const ResultFolder spares_checkpoints(arguments.required("out"), {});
  }
  Experiment experiment(arguments);
  const Scenario& scenario = experiment.scenario();
  const Messages& messages = experiment.messages();
  if (arguments.has("resume") || arguments.has("checkpoint-every")) {
    messages.note("a tuning runs short samples, and neither writes nor reads checkpoints");
  }
  if (scenario.flows.empty()) {
    throw InputError(arguments.operands().front(), 0,
                     "has no flows, so there is no error to tune; routing is never summarised");
  }
  const RunRequest baseline = read_baseline_request(arguments, experiment.request(),
                                                    usual_sample_baseline(experiment.request()));
  check_baseline(scenario, baseline);

  const Routes routes = compute_routes(scenario);
  RunRequest trials = experiment.request();
  trials.checkpoint_every.reset();
  trials.resumes = false;
  const RunPlan federated = plan_run(scenario, routes, trials, messages);
  warn_of_differing_models(scenario);
  const Tuning tuning = tune_scenario(scenario, routes, federated,
                                      plan_run(scenario, routes, baseline, Messages(true)), request,
                                      [&](const std::string& line) { messages.say(line); });

  ResultFolder& folder = experiment.folder();
  folder.add(kPartitionFile) << format_assignment(scenario, federated.partition);
  std::ostream& file = folder.add(kTuningIndex);
  Json json = tuning_json(tuning);
  json["seed"] = scenario.seed;
  json["duration_s"] = to_seconds(scenario.duration);
  json["domains"] = federated.partition.domain_count();
  json["foreign_domains"] = scenario.foreign_domains.size();
  json["wall_s"] = stopwatch.seconds();
  json["files"] = folder.names_in("");
  write_json(json, file);
  experiment.publish();
  if (arguments.has("json")) {
    write_json(json, std::cout);
  } else {
    print_tuning(tuning, scenario.foreign_domains.empty(), std::cout);
  }
}

}  // namespace

Command tune_command() {
  Command command{
      .name = "tune",
      .summary = "Find the cheapest precision and interval that meet a target error",
      .usages = {"SCENARIO --target-error P --out DIR [options]"},
      .description =
          "Tries settings of the federated mode on a short sample of the scenario, against exact "
          "runs of it. A --precision or --interval that is given stays fixed.",
      .min_operands = 1,
      .max_operands = 1,
      .groups = {{"Options",
                  {{"out", "DIR", "the folder for tune.json"},
                   {"target-error", "P", "the RMS error per flow, as 5% or 0.05 (default 5%)"},
                   {"metric", "NAME",
                    "delay, loss, goodput, delivered, completion, or all for the first three "
                    "(default all)"},
                   baseline_option(kUsualSampleBaseline),
                   {"json", "", "print JSON instead of the table"}}}},
      .examples = {"fedsim tune campus.yaml --target-error 5% --out tuning",
                   "fedsim tune backbone.graphml --domains 4 --metric delay --target-error 1% "
                   "--out tuning"},
      .action = tune_settings};
  add_simulation_options(command);
  std::ranges::find(command.groups.front().options, "mode", &CommandOption::name)->help =
      "only federated has settings to tune";
  command.groups.push_back({"Ignored, so that the command line of a run serves",
                            {{"checkpoint-every", "T", "samples are not saved"},
                             {"resume", "", "a tuning always starts anew"}}});
  return command;
}

}  // namespace fedsim
