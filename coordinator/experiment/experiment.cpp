#include "coordinator/experiment/experiment.hpp"

#include <fmt/core.h>

#include <iostream>
#include <optional>

#include "common/errors/interrupt.hpp"
#include "common/process/stopwatch.hpp"
#include "common/units/quantities.hpp"
#include "coordinator/experiment/plan_run.hpp"
#include "coordinator/experiment/progress.hpp"
#include "coordinator/experiment/routing_summary.hpp"
#include "coordinator/experiment/run_summary.hpp"
#include "coordinator/partition/assignment_file.hpp"
#include "coordinator/results/captures/capture_files.hpp"
#include "coordinator/results/programs/program_results.hpp"
#include "coordinator/results/tables.hpp"
#include "coordinator/runtime/addons/foreign_programs.hpp"
#include "coordinator/runtime/checkpoint/checkpointer.hpp"
#include "coordinator/runtime/modes/simulate.hpp"
#include "coordinator/store/checkpoint_files.hpp"
#include "coordinator/store/result_format.hpp"
#include "coordinator/store/stored_json.hpp"

namespace fedsim {
namespace {

/// Sends what grows with simulated time straight to disk, and shows the progress.
class StreamingObserver : public RunObserver {
 public:
  StreamingObserver(const Scenario& scenario, ResultFolder& folder,
                    const std::filesystem::path& subfolder, bool quiet, Time start)
      : messages_(quiet), intervals_(folder.add(subfolder / kIntervalsFile)) {
    if (scenario.series > Time{}) {
      series_.emplace(scenario, folder.add(subfolder / kFlowSeriesFile),
                      folder.add(subfolder / kLinkSeriesFile));
    }
    if (scenario.routing && scenario.routing->has_bgp()) {
      routing_.emplace(scenario, folder, subfolder);
    }
    if (!scenario.programs.empty()) {
      programs.emplace(scenario, folder, subfolder);
    }
    if (!quiet) {
      meter_.emplace(scenario.duration, error_terminal_columns(), std::cerr, start);
    }
  }

  void progressed(Time now) override {
    check_interrupt();
    if (is_interrupted() && !std::exchange(has_noted_signal_, true)) {
      meter_.reset();
      messages_.note("stopping at the next checkpoint; another signal stops the run at once");
    }
    if (meter_) {
      meter_->show(now, stopwatch_.elapsed());
    }
  }
  void accepted(const IntervalRecord& interval) override { intervals_.add(interval); }
  void sampled(Time start, Time end, std::span<const FlowCounters> flows,
               std::span<const ArcCounters> arcs) override {
    if (series_) {
      series_->add(start, end, flows, arcs);
    }
  }
  void routed(RoutingFindings findings) override {
    if (routing_) {
      routing_->add(std::move(findings));
    }
  }

  void heard_programs(LiveNews news) override { programs.value().add(std::move(news)); }

  /// Takes the progress off the screen, and writes what had to wait for the end.
  std::optional<RoutingOutcome> finish() {
    meter_.reset();
    return routing_ ? std::optional(routing_->finish()) : std::nullopt;
  }

  std::optional<ProgramResults> programs;

 private:
  Messages messages_;
  bool has_noted_signal_ = false;
  IntervalsTable intervals_;
  std::optional<SeriesTables> series_;
  std::optional<RoutingResults> routing_;
  std::optional<ProgressMeter> meter_;
  Stopwatch stopwatch_;
};

RunResult simulate_until_interrupted(const Scenario& scenario, const Routes& routes,
                                     const RunPlan& plan, RunObserver& observer, WarmUp* warm_up) {
  const InterruptScope interrupt_scope;
  try {
    RunResult result = simulate(scenario, routes, plan.partition, plan.options, observer, warm_up);
    check_interrupt();
    return result;
  } catch (const std::runtime_error&) {
    if (const auto& checkpoints = plan.options.checkpoints;
        checkpoints && checkpoints->last_time()) {
      Messages::warn("the run has not finished; --resume goes on from the checkpoint at " +
                     format_time(*checkpoints->last_time()));
    }
    check_interrupt();  // A worker that Ctrl-C ended first has not failed.
    throw;
  }
}

std::vector<std::filesystem::path> input_paths(const Arguments& arguments,
                                               const PartitionRequest& partition) {
  std::vector<std::filesystem::path> paths{arguments.operands().front(), partition.profile};
  if (partition_method_name(partition) == "file") {
    paths.emplace_back(partition.method);
  }
  return paths;
}

}  // namespace

Experiment::Experiment(const Arguments& arguments)
    : messages_(arguments.has("quiet")),
      request_(read_run_request(arguments)),
      out_(arguments.required("out")),
      folder_(out_, input_paths(arguments, request_.partition), request_.resumes) {
  const Stopwatch stopwatch;
  input_ = read_scenario_operand(arguments, messages_);
  loading_s_ = stopwatch.seconds();
}

bool Experiment::is_finished() const {
  const std::filesystem::path folder = out_;
  if (exists(folder / kSweepIndex)) {
    throw InputError("'" + out_ + "' holds a sweep. To replace it, leave out --resume");
  }
  const bool is_comparison = exists(folder / kCompareFile);
  if (exists(folder / kCheckpointFolder) || !(is_comparison || exists(folder / kRunFile))) {
    return false;
  }
  if (is_comparison) {
    throw InputError("'" + out_ + "' holds a comparison. To replace it, leave out --resume");
  }
  const Scenario& scenario = input_.scenario;
  auto difference = result_difference(folder, scenario, nullptr);
  if (!difference && !request_.automatic_mode) {
    RunPlan plan = plan_run(scenario, compute_routes(scenario), request_, Messages(true));
    if (plan.options.mode == Mode::kConservative && is_open(request_.partition)) {
      plan.partition = {};  // It follows the cores, and the answer does not.
    }
    difference = result_difference(folder, scenario, &plan);
  }
  if (difference) {
    throw InputError("'" + out_ + "' holds the result of another run: " + *difference +
                     ". To replace it, leave out --resume");
  }
  messages_.say("The run has already finished. Results are in " + out_);
  return true;
}

RunPlan Experiment::plan_with_checkpoints(const RunRequest& request, const Routes& routes) {
  const Scenario& scenario = input_.scenario;
  checkpoints_ = std::make_shared<Checkpointer>(out_, scenario, request.checkpoint_every);
  RunPlan plan = plan_run(scenario, routes, request, messages_, checkpoints_.get());
  checkpoints_->set_plan(plan);
  plan.options.checkpoints = checkpoints_;
  if (checkpoints_->is_rebuilding()) {
    // Even --quiet must not hide why the run takes so long.
    Messages::warn("resuming from the checkpoint at " + format_time(checkpoints_->next_time()) +
                   ", which an earlier release wrote; its state is rebuilt by simulating up to "
                   "that time");
  } else if (const auto time = checkpoints_->last_time()) {
    messages_.note("resuming from the checkpoint at " + format_time(*time));
  } else if (request.resumes) {
    messages_.note("there is no checkpoint in '" + out_ +
                   "', so the run starts from the beginning");
  }
  return plan;
}

void Experiment::perform(const RunRequest& request, const std::filesystem::path& subfolder) {
  const Stopwatch stopwatch;
  const auto wall_s = [&] { return loading_s_ + stopwatch.seconds(); };
  const auto file = [&](std::string_view name) -> auto& {
    return folder_.add(subfolder / name);
  };
  const Scenario& scenario = input_.scenario;

  const Routes routes = compute_routes(scenario);
  const RunPlan plan = request.checkpoint_every || request.resumes
                           ? plan_with_checkpoints(request, routes)
                           : plan_run(scenario, routes, request, messages_);
  RunTimes times{.setup_s = wall_s()};

  if (plan.options.mode == Mode::kSequential && !std::exchange(has_run_sequential_, true)) {
    warn_of_differing_models(scenario);
  }
  announce_run(scenario, plan, messages_);
  const Time start = plan.options.checkpoints ? checkpoints_->last_time().value_or(Time{}) : Time{};
  StreamingObserver observer(scenario, folder_, subfolder, messages_.quiet(), start);
  const RunResult result =
      simulate_until_interrupted(scenario, routes, plan, observer, request.warm_up);
  times.simulation_s = wall_s() - times.setup_s;

  const std::optional<RoutingOutcome> routing = observer.finish();
  write_flows_table(scenario, result, file(kFlowsFile));
  write_links_table(scenario, result, file(kLinksFile));
  write_transfers_table(scenario, result, file(kTransfersFile));
  for (const auto& name : write_captures(scenario, result.captures, folder_, subfolder)) {
    Messages::warn(name.string() + " ends at its limit of packets; the link's 'pcap: N' raises it");
  }
  write_scenario(scenario, file(kScenarioFile));
  if (plan.options.mode != Mode::kSequential) {
    file(kPartitionFile) << format_assignment(scenario, plan.partition);
  }
  const Json programs = observer.programs ? observer.programs->finish() : Json();
  std::ostream& report = file(kRunFile);
  times.wall_s = wall_s();
  write_run_report(input_, plan, result, times, programs, folder_.names_in(subfolder), report);
  summarise_run(scenario, plan, result, times, subfolder, messages_);
  if (routing) {
    summarise_routing(scenario, *routing, subfolder, messages_);
  }
  if (observer.programs) {
    failed_programs_ += observer.programs->summarise(messages_);
  }
}

void Experiment::publish() {
  folder_.publish();
  messages_.say("Results are in " + out_);
  if (failed_programs_ > 0) {
    throw RunError(fmt::format("{} of the programs did not end as expected; see {} in '{}'",
                               failed_programs_, kProgramsFile, out_));
  }
}

}  // namespace fedsim
