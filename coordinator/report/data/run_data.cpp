#include <algorithm>

#include "common/text/printable.hpp"
#include "coordinator/report/data/report_data.hpp"
#include "coordinator/report/data/thinning.hpp"
#include "coordinator/results/compare/accuracy_verdict.hpp"
#include "coordinator/results/compare/error_measures.hpp"
#include "coordinator/store/stored_json.hpp"

namespace fedsim {
namespace {

constexpr std::size_t kMostFlowRows = 200;
constexpr std::size_t kMostWorkerRows = 48;
constexpr std::size_t kMostAssumptionsShown = 20;

/// Those that used the most time, in their own order.
Json busiest_page_workers(const Json& workers, const char* time_key) {
  auto positions =
      heaviest_positions(workers.size(), kMostWorkerRows,
                         [&](std::size_t i) -> double { return workers[i][time_key]; });
  std::ranges::sort(positions);
  Json rows = Json::array();
  for (const std::size_t position : positions) {
    rows.push_back(workers[position]);
  }
  return rows;
}

void add_page_workers(const Json& stored, Json& data) {
  Json workers = Json::array();
  for (const Json& worker : stored.at("workers")) {
    Json row = pick_numbers(worker, {"nodes", "cpu_s", "peak_rss_mib"});
    row["domain"] = pick_text(worker, "domain");
    workers.push_back(row);
  }
  data["workers"] = busiest_page_workers(workers, "cpu_s");

  Json processes = Json::array();
  for (const Json& process : stored.value("processes", Json::array())) {
    Json row = pick_numbers(process.at("time"),
                            {"simulating_s", "repeating_s", "messages_s", "waiting_s"});
    row["number"] = processes.size();
    row["host"] = pick_text(process, "host");
    processes.push_back(row);
  }
  data["process_count"] = processes.size();
  data["processes"] = busiest_page_workers(processes, "simulating_s");
}

/// An audit of the first release has no verdict, and is judged by its largest error alone.
AccuracyChecks checks_of_audit(const Json& audit) {
  if (audit.contains("verdict")) {
    return read_accuracy_checks(audit.at("verdict").at("checks"));
  }
  const Json error = pick_numbers(audit, {}, {"error"})["error"];
  return {check_against_floor("its worst metric per flow",
                              error.is_null() ? 0 : error.get<double>(), std::nullopt, 1)};
}

Json run_facts_page_data(const Json& stored) {
  Json data = pick_numbers(
      stored, {"seed", "duration_s", "domains", "wall_s", "simulation_s", "critical_path_s",
               "packet_hops", "intervals", "iterations_per_interval", "unconverged_intervals",
               "shadow_limited_intervals"});
  data["mode"] = pick_text(stored, "mode");
  data["fedsim_version"] = pick_text(stored, "fedsim_version");
  data["repeat"] = stored.at("repeat").get<std::string>();
  data["precision"] = pick_numbers(stored.at("options"), {}, {"precision"})["precision"];
  const Json audit = stored.value("audit", Json());
  data["audit"] = audit.is_null() ? audit : pick_numbers(audit, {}, {"error", "chaos_floor"});
  if (!audit.is_null()) {
    data["audit"]["checks"] = accuracy_checks_json(checks_of_audit(audit));
  }
  if (audit.contains("stretches")) {
    const Json& stretches = audit.at("stretches");
    data["audit"]["stretches"] =
        stretches.is_array() ? stretches.size() : stretches.get<std::size_t>();
  }
  if (audit.contains("whole_run")) {
    data["audit"]["whole_run"] = audit.at("whole_run").get<bool>();
  }
  if (stored.contains("programs")) {
    const Json& programs = stored.at("programs");
    data["programs"] = pick_numbers(programs, {"count", "unexpected", "most_lag_s"});
    data["programs"]["fell_behind"] = programs.at("fell_behind").get<bool>();
  }
  std::vector<std::string> assumptions = stored.at("assumptions");
  assumptions.resize(std::min(assumptions.size(), kMostAssumptionsShown));
  data["assumptions"] = assumptions;
  add_page_workers(stored, data);
  return data;
}

Json delivery_page_data(const Delivery& delivery) {
  Json data{{"sent", delivery.sent_packets}};
  for (const DeliveryMetric& metric : kDeliveryMetrics) {
    data[std::string(metric.name)] = json_or_null(metric.value(delivery));
  }
  return data;
}

Json flow_distributions_page_data(const std::vector<Delivery>& flows) {
  Json data;
  for (const DeliveryMetric& metric : kDeliveryMetrics) {
    std::vector<double> values;
    for (const Delivery& flow : flows) {
      if (const auto value = metric.value(flow)) {
        values.push_back(*value);
      }
    }
    data[std::string(metric.name)] = distribution_points(values, values.size());
  }
  return data;
}

}  // namespace

ReportedRun::ReportedRun(std::filesystem::path run_folder, const Scenario& run_scenario)
    : folder(std::move(run_folder)),
      scenario(run_scenario),
      stored(read_stored_run([this](std::string_view name) { return folder / name; }, scenario)) {}

std::vector<std::size_t> largest_flows(const ReportedRun& run) {
  const std::vector<Delivery>& flows = run.stored.flows;
  return heaviest_positions(flows.size(), kMostFlowRows,
                            [&](std::size_t flow) { return flows[flow].sent_packets; });
}

Json run_page_data(const ReportedRun& run, const std::vector<std::size_t>& flows) {
  const Scenario& scenario = run.scenario;
  Json data = read_index_with(run.folder / kRunFile, run_facts_page_data);
  data["flow_count"] = scenario.flows.size();
  data["has_radios"] = scenario.radio != nullptr;
  data["foreign_domains"] = Json::array();
  if (data["mode"] == "federated") {
    for (const ForeignDomainSpec& domain : scenario.foreign_domains) {
      data["foreign_domains"].push_back(printable(domain.name) + " in " +
                                        printable(domain.simulator));
    }
  }
  data["totals"] = delivery_page_data(sum_of_flows(run.stored.flows));
  data["flows"] = Json::array();
  for (const std::size_t position : flows) {
    const FlowSpec& flow = scenario.flows[position];
    Json row = delivery_page_data(run.stored.flows[position]);
    row["name"] = printable(flow.name);
    row["from"] = printable(scenario.nodes[index(flow.from)].name);
    row["to"] = printable(scenario.nodes[index(flow.to)].name);
    data["flows"].push_back(row);
  }
  data["distributions"] = flow_distributions_page_data(run.stored.flows);
  data["series"] = series_page_data(run, flows);
  data["completion"] = completion_page_data(run.stored.transfers);
  data["stretches"] = intervals_page_data(run);
  data["routing"] = routing_page_data(run.folder);
  return data;
}

}  // namespace fedsim
