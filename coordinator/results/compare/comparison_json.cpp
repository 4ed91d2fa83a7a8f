#include "coordinator/results/compare/comparison_json.hpp"

#include "coordinator/store/result_json.hpp"

namespace fedsim {
namespace {

Json run_facts_json(const RunFacts& facts) {
  return {{"mode", facts.mode},
          {"seed", facts.seed},
          {"domains", facts.domains},
          {"wall_s", facts.wall_s},
          {"simulation_s", facts.simulation_s},
          {"critical_path_s", facts.critical_path_s},
          {"intervals", facts.intervals},
          {"iterations_per_interval", facts.iterations_per_interval},
          {"unconverged_intervals", facts.unconverged_intervals},
          {"largest_worker_mib", facts.largest_worker_mib},
          {"all_processes_mib", facts.all_processes_mib}};
}

Json error_summary_json(const ErrorSummary& error) {
  return {{"count", error.count},
          {"rms", error.rms},
          {"p95", error.p95},
          {"worst", error.worst},
          {"bias", json_or_null(error.bias)}};
}

Json metrics_json(const std::vector<MetricComparison>& rows) {
  Json json = Json::object();
  for (const MetricComparison& row : rows) {
    Json entry = error_summary_json(row.error);
    entry["worst_name"] = row.worst_name;
    entry["noise_floor"] = row.noise_floor ? error_summary_json(*row.noise_floor) : Json();
    json[std::string(row.metric)] = entry;
  }
  return json;
}

Json delivery_json(const Delivery& delivery) {
  Json json = Json::object();
  for (const DeliveryMetric& metric : kDeliveryMetrics) {
    if (const auto value = metric.value(delivery)) {
      json[std::string(metric.value_key)] = *value;
    }
  }
  return json;
}

Json completion_times_json(const CompletionTimes& times) {
  return {{"transfers", times.transfers},
          {"unfinished", times.unfinished},
          {"median_s", json_or_null(times.median_s)},
          {"p99_s", json_or_null(times.p99_s)}};
}

Json completion_change_json(const CompletionChange& change) {
  return {{"median", json_or_null(change.median)}, {"p99", json_or_null(change.p99)}};
}

Json losses_json(const std::vector<LossComparison>& rows) {
  Json json;
  for (const LossComparison& row : rows) {
    json[std::string(row.cause)] = {{"baseline", row.baseline},
                                    {"trial", row.trial},
                                    {"error", json_or_null(row.error)},
                                    {"noise_floor", json_or_null(row.noise_floor)}};
  }
  return json;
}

Json stored_phase_json(const StoredPhase& phase) {
  return {{"verdict", phase.verdict},
          {"convergence_s", json_or_null(phase.convergence_s)},
          {"updates", phase.updates}};
}

Json bgp_comparison_json(const BgpComparison& bgp) {
  Json events = Json::array();
  for (std::size_t i = 0; i < bgp.baseline_phases.size(); ++i) {
    const StoredPhase& baseline = bgp.baseline_phases[i];
    events.push_back({{"time_s", baseline.time_s},
                      {"event", baseline.event},
                      {"baseline", stored_phase_json(baseline)},
                      {"trial", stored_phase_json(bgp.trial_phases[i])}});
  }
  return {{"routes", bgp.best_routes.routes},
          {"differing_routes", bgp.best_routes.differing},
          {"noise_floor", bgp.noise_floor ? Json(bgp.noise_floor->differing) : Json()},
          {"convergence", events}};
}

}  // namespace

void write_comparison_json(const Comparison& comparison, const std::vector<std::string>& files,
                           std::ostream& out) {
  Json json = versioned_json();
  json["baseline"] = run_facts_json(comparison.baseline);
  json["trial"] = run_facts_json(comparison.trial);
  json["speed_up"] = {{"measured", comparison.speed_up(&RunFacts::wall_s)},
                      {"simulation", comparison.speed_up(&RunFacts::simulation_s)},
                      {"projected", comparison.speed_up(&RunFacts::critical_path_s)}};
  json["per_flow"] = metrics_json(comparison.per_flow);
  json["per_domain"] = metrics_json(comparison.per_domain);
  json["domains"] = Json::array();
  for (const DomainComparison& domain : comparison.domains) {
    json["domains"].push_back({{"domain", domain.name},
                               {"baseline", delivery_json(domain.baseline)},
                               {"trial", delivery_json(domain.trial)}});
  }
  json["completion_times"] = Json::array();
  for (const SizeClassComparison& row : comparison.completion_times) {
    json["completion_times"].push_back({{"size", row.size},
                                        {"baseline", completion_times_json(row.baseline)},
                                        {"trial", completion_times_json(row.trial)},
                                        {"error", completion_change_json(row.error)},
                                        {"noise_floor", completion_change_json(row.noise_floor)}});
  }
  json["lost_packets"] = losses_json(comparison.losses);
  json["bgp"] = comparison.bgp ? bgp_comparison_json(*comparison.bgp) : Json();
  json["files"] = files;
  write_json(json, out);
}

}  // namespace fedsim
