#include "coordinator/results/compare/stored_run.hpp"

#include <fmt/core.h>

#include <map>

#include "common/errors/errors.hpp"
#include "coordinator/results/compare/result_table.hpp"
#include "coordinator/store/result_format.hpp"
#include "coordinator/store/result_json.hpp"
#include "scenarios/load/load_scenario.hpp"
#include "scenarios/model/routing/routing_spec.hpp"

namespace fedsim {
namespace {

std::vector<Delivery> read_stored_flows(const std::filesystem::path& file,
                                        const Scenario& scenario) {
  CsvReader table = open_result_table(file);
  const NumberColumn sent(table, "sent_packets");
  const NumberColumn received(table, "received_packets");
  const NumberColumn lost(table, "lost_packets");
  const NumberColumn delay(table, "mean_delay_s");
  const NumberColumn goodput(table, "goodput_bps");
  const NumberColumn completion(table, "completion_s");
  const std::size_t name = table.column("flow");
  const std::size_t count = scenario.flows.size();
  std::vector<Delivery> flows;
  while (table.next_row()) {
    if (flows.size() < count && table.field(name) != scenario.flows[flows.size()].name) {
      table.fail("expected the flow '" + scenario.flows[flows.size()].name +
                 "'; rows must keep the scenario's order");
    }
    flows.push_back({sent.value(), received.value(), lost.value(),
                     delay.value_if_any().value_or(0) * received.value(), goodput.value(),
                     completion.value_if_any()});
  }
  if (flows.size() != count) {
    throw InputError(file, 0,
                     fmt::format("lists {} flows, but the scenario has {}", flows.size(), count));
  }
  return flows;
}

std::vector<StoredTransfer> read_stored_transfers(const std::filesystem::path& file) {
  CsvReader table = open_result_table(file);
  const NumberColumn bytes(table, "bytes");
  const NumberColumn response_bytes(table, "response_bytes");
  const NumberColumn completion(table, "completion_s");
  std::vector<StoredTransfer> transfers;
  while (table.next_row()) {
    transfers.push_back({bytes.value() + response_bytes.value(), completion.value_if_any()});
  }
  return transfers;
}

std::vector<StoredLink> read_stored_links(const std::filesystem::path& file,
                                          const Scenario& scenario) {
  CsvReader table = open_result_table(file);
  const NumberColumn sent(table, "sent_packets");
  const NumberColumn dropped(table, "dropped_packets");
  const NumberColumn utilization(table, "utilization");
  const NumberColumn queue_delay(table, "mean_queue_delay_s");
  const std::size_t from = table.column("from");
  const std::size_t to = table.column("to");
  std::vector<StoredLink> arcs;
  while (table.next_row()) {
    const auto arc = id_at<ArcId>(arcs.size());
    if (arcs.size() < scenario.wired_arc_count() &&
        (table.field(from) != scenario.nodes[index(scenario.tail(arc))].name ||
         table.field(to) != scenario.nodes[index(scenario.head(arc))].name)) {
      table.fail("rows must keep the scenario's order of links");
    }
    arcs.push_back(
        {sent.value(), dropped.value(), utilization.value(), queue_delay.value_if_any()});
  }
  if (arcs.size() != scenario.wired_arc_count()) {
    throw InputError(file, 0,
                     fmt::format("lists {} directions of links, but the scenario has {}",
                                 arcs.size(), scenario.wired_arc_count()));
  }
  return arcs;
}

StoredLosses read_stored_losses(const std::filesystem::path& file) {
  CsvReader table = open_result_table(file);
  std::vector<NumberColumn> columns;
  columns.reserve(kStoredLosses.size());
  for (const StoredLoss& loss : kStoredLosses) {
    columns.emplace_back(table, loss.column);
  }
  StoredLosses sums{};
  while (table.next_row()) {
    for (std::size_t i = 0; i < sums.size(); ++i) {
      sums[i] += columns[i].count();
    }
  }
  return sums;
}

void read_memory_facts(const Json& report, RunFacts& facts) {
  // Domains that share a process each report the peak of all of it.
  std::map<std::pair<std::string, std::int64_t>, double> peak_by_process;
  const bool is_local = report.value("launch", "local") == "local";
  for (const Json& worker : report.at("workers")) {
    const double peak = worker.at("peak_rss_mib");
    const std::string host = is_local ? "" : worker.at("host").get<std::string>();
    peak_by_process[{host, worker.at("pid").get<std::int64_t>()}] = peak;
    facts.largest_worker_mib = std::max(facts.largest_worker_mib, peak);
  }
  const Json& coordinator = report.at("coordinator");
  // It may be a worker too.
  double& own_peak = peak_by_process[{"", coordinator.at("pid").get<std::int64_t>()}];
  own_peak = std::max(own_peak, coordinator.at("peak_rss_mib").get<double>());
  for (const auto& [process, peak] : peak_by_process) {
    facts.all_processes_mib += peak;
  }
}

/// The times of a resumed run are those of its last leg, which would flatter it.
void add_earlier_legs(const Json& report, RunFacts& facts) {
  const Json resumed = report.value("resumed", Json::object());
  const double earlier_s = resumed.value("earlier_simulation_s", 0.0);
  facts.wall_s += earlier_s;
  facts.simulation_s += earlier_s;
  facts.critical_path_s += resumed.value("earlier_critical_path_s", 0.0);
}

}  // namespace

RunFacts read_run_facts(const std::filesystem::path& run_file) {
  const std::optional<Json> report = read_result_json(run_file);
  if (!report) {
    throw InputError(run_file, 0, "missing or damaged; expected a result folder of 'fedsim run'");
  }
  if (report->at("format") != kResultFormat) {
    throw InputError(run_file, 0,
                     fmt::format("is in format {}, but this version reads format {}",
                                 report->at("format").dump(), kResultFormat));
  }
  try {
    RunFacts facts{.mode = report->at("mode"),
                   .seed = report->at("seed"),
                   .domains = report->at("domains"),
                   .wall_s = report->at("wall_s"),
                   .simulation_s = report->at("simulation_s"),
                   .critical_path_s = report->at("critical_path_s"),
                   .intervals = report->at("intervals"),
                   .iterations_per_interval = report->at("iterations_per_interval"),
                   .unconverged_intervals = report->at("unconverged_intervals")};
    read_memory_facts(*report, facts);
    add_earlier_legs(*report, facts);
    return facts;
  } catch (const Json::exception& error) {
    throw InputError(run_file, 0, error.what());
  }
}

StoredRun read_stored_run(const ResultLocator& locate, const Scenario& scenario) {
  StoredRun run{read_run_facts(locate(kRunFile)), read_stored_flows(locate(kFlowsFile), scenario),
                read_stored_transfers(locate(kTransfersFile)),
                read_stored_links(locate(kLinksFile), scenario)};
  if (scenario.routing) {
    run.losses = read_stored_losses(locate(kFlowsFile));
    if (scenario.routing->has_bgp()) {
      run.routes = read_stored_routes(locate(kRoutesFile), scenario);
      run.phases = read_stored_phases(locate(kConvergenceFile), scenario);
      double resets = 0;
      for (const StoredPhase& phase : run.phases) {
        resets += static_cast<double>(phase.session_resets);
      }
      run.session_resets = resets;
    }
  }
  return run;
}

Scenario load_stored_scenario(const std::filesystem::path& folder) {
  if (std::error_code error;
      exists(folder / kCompareFile, error) && exists(folder / "trial", error)) {
    throw InputError(
        folder, 0, "is a comparison; name one of its runs, such as " + (folder / "trial").string());
  }
  std::ignore = read_run_facts(folder / kRunFile);  // Tells best what is wrong with a folder.
  return load_scenario(folder / kScenarioFile).scenario;
}

}  // namespace fedsim
