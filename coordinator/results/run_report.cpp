#include "coordinator/results/run_report.hpp"

#include <fmt/core.h>
#include <unistd.h>

#include "common/process/usage.hpp"
#include "common/units/quantities.hpp"
#include "coordinator/runtime/addons/foreign_programs.hpp"
#include "coordinator/runtime/checkpoint/checkpointer.hpp"
#include "coordinator/runtime/launch/cluster/cluster.hpp"
#include "coordinator/runtime/plan/stored_options.hpp"
#include "coordinator/store/result_format.hpp"
#include "coordinator/store/result_json.hpp"

namespace fedsim {
namespace {

/// The options that matter in the plan's mode, with the names and values of the command line.
Json workers_json(const Scenario& scenario, Mode mode, const std::vector<WorkerReport>& workers) {
  Json json = Json::array();
  for (const WorkerReport& worker : workers) {
    json.push_back({{"domain", worker.domain},
                    {"simulator", mode == Mode::kFederated ? simulator_of(scenario, worker.domain)
                                                           : std::string(kOwnSimulator)},
                    {"host", worker.host},
                    {"pid", worker.pid},
                    {"nodes", worker.nodes},
                    {"cpu_s", worker.cpu_s},
                    {"peak_rss_mib", worker.peak_rss_mib},
                    {"shadows", worker.shadows},
                    {"process", worker.process}});
  }
  return json;
}

Json time_use_json(const TimeUse& time) {
  return {{"simulating_s", time.simulating_s},
          {"repeating_s", time.repeating_s},
          {"waiting_s", time.waiting_s},
          {"messages_s", time.messages_s},
          {"rollback_and_summaries_s", time.rollback_and_summaries_s}};
}

Json processes_json(const std::vector<ProcessReport>& processes) {
  Json json = Json::array();
  for (const ProcessReport& process : processes) {
    json.push_back({{"host", process.host},
                    {"pid", process.pid},
                    {"time", time_use_json(process.time)},
                    {"sent_messages", process.to_workers.messages},
                    {"sent_bytes", process.to_workers.bytes}});
  }
  return json;
}

Json coordinator_json(const CoordinatorReport& report) {
  return {{"pid", getpid()},
          {"peak_rss_mib", peak_rss_mib()},
          {"cpu_s", report.cpu_s},
          {"rounds", report.rounds},
          {"sent_messages", report.orders.messages},
          {"sent_bytes", report.orders.bytes},
          {"received_bytes", report.replies.bytes}};
}

std::string_view launch_name(const RunOptions& options) {
  return options.cluster && options.mode != Mode::kSequential
             ? kLaunchOptions[index(options.cluster->way())]
             : "local";
}

}  // namespace

RunTotals totals_of(const RunResult& result) {
  RunTotals totals;
  for (const FlowCounters& flow : result.flows) {
    totals.flows += flow;
  }
  for (const ArcCounters& arc : result.arcs) {
    totals.packet_hops += arc.sent_packets;
  }
  for (const TransferRecord& transfer : result.transfers) {
    totals.unfinished_transfers += transfer.end == kNever ? 1 : 0;
  }
  for (const ProcessReport& process : result.processes) {
    totals.time.add(process.time, 1 / static_cast<double>(result.processes.size()));
  }
  if (result.intervals > 0) {
    totals.iterations_per_interval =
        static_cast<double>(result.iterations) / static_cast<double>(result.intervals);
  }
  return totals;
}

void write_run_report(const LoadedScenario& input, const RunPlan& plan, const RunResult& result,
                      const RunTimes& times, const Json& programs,
                      const std::vector<std::string>& files, std::ostream& out) {
  const RunTotals totals = totals_of(result);
  const Json options = options_json(plan);
  Json json = versioned_json();
  json["mode"] = options["mode"];
  if (!plan.reason.empty()) {
    json["mode_reason"] = plan.reason;
  }
  json["seed"] = input.scenario.seed;
  json["duration_s"] = to_seconds(input.scenario.duration);
  json["domains"] = result.workers.size();
  json["partition_method"] = plan.partition_method.empty() ? Json() : Json(plan.partition_method);
  json["options"] = options;
  json["repeat"] = repeat_command(options);
  json["wall_s"] = times.wall_s;
  json["setup_s"] = times.setup_s;
  json["simulation_s"] = times.simulation_s;
  json["critical_path_s"] = result.critical_path_s;
  if (result.resumed_from > Time{} || result.recoveries > 0) {
    const auto& checkpoints = plan.options.checkpoints;
    const TimeSpent earlier = checkpoints ? checkpoints->spent_earlier() : TimeSpent{};
    json["resumed"] = {{"from_s", to_seconds(result.resumed_from)},
                       {"recoveries", result.recoveries},
                       {"earlier_simulation_s", earlier.simulation_s},
                       {"earlier_critical_path_s", earlier.critical_path_s}};
  }
  json["packet_hops"] = totals.packet_hops;
  json["intervals"] = result.intervals;
  json["iterations_per_interval"] = totals.iterations_per_interval;
  json["unconverged_intervals"] = result.unconverged_intervals;
  json["shadow_limited_intervals"] = result.shadow_limited_intervals;
  json["windows"] = result.windows;
  json["router_rounds"] = result.router_rounds;
  json["repartitions"] = result.repartitions;
  json["moved_nodes"] = result.moved_nodes;
  json["transfers"] = result.transfers.size();
  json["unfinished_transfers"] = totals.unfinished_transfers;
  if (!programs.is_null()) {
    json["programs"] = programs;
  }
  json["launch"] = launch_name(plan.options);
  json["time"] =
      time_use_json(result.processes.empty() ? TimeUse{times.simulation_s} : totals.time);
  json["coordinator"] = coordinator_json(result.coordinator);
  json["processes"] = processes_json(result.processes);
  json["workers"] = workers_json(input.scenario, plan.options.mode, result.workers);
  json["assumptions"] = input.assumptions;
  json["warnings"] = input.warnings;
  json["files"] = files;
  write_json(json, out);
}

}  // namespace fedsim
