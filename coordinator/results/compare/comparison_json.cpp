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
    entry["chaos_floor"] = row.chaos_floor ? error_summary_json(*row.chaos_floor) : Json();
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

Json size_class_json(const SizeClassComparison& row) {
  const auto both = [&](std::optional<double> FlooredError::*part) {
    return Json{{"median", json_or_null(row.median.*part)}, {"p99", json_or_null(row.p99.*part)}};
  };
  return {{"size", row.size},
          {"baseline", completion_times_json(row.baseline)},
          {"trial", completion_times_json(row.trial)},
          {"error", both(&FlooredError::error)},
          {"chaos_floor", both(&FlooredError::chaos_floor)},
          {"noise_floor", both(&FlooredError::noise_floor)}};
}

/// Adds them to an object.
Json with_error_and_floors(Json json, const FlooredError& change) {
  json["error"] = json_or_null(change.error);
  json["chaos_floor"] = json_or_null(change.chaos_floor);
  json["noise_floor"] = json_or_null(change.noise_floor);
  return json;
}

Json losses_json(const std::vector<LossComparison>& rows) {
  Json json;
  for (const LossComparison& row : rows) {
    json[std::string(row.cause)] =
        with_error_and_floors({{"baseline", row.baseline}, {"trial", row.trial}}, row.change);
  }
  return json;
}

Json totals_json(const std::vector<TotalComparison>& rows) {
  Json json = Json::object();
  for (const TotalComparison& row : rows) {
    json[std::string(row.key)] =
        with_error_and_floors({{"baseline", row.baseline}, {"trial", row.trial}},
                              {row.bias.error, row.bias.chaos_floor, row.noise_floor});
  }
  return json;
}

Json stored_link_json(const StoredLink& link) {
  return {{"dropped_packets", link.dropped_packets},
          {"mean_queue_delay_s", json_or_null(link.wait_s)},
          {"utilization", link.utilization}};
}

Json link_comparison_json(const LinkComparison& links) {
  Json json = metrics_json(links.metrics);
  json["misplaced_drops"] = with_error_and_floors(Json::object(), links.misplaced_drops);
  json["worst_links"] = Json::array();
  for (const DifferingLink& link : links.worst) {
    json["worst_links"].push_back({{"from", link.from},
                                   {"to", link.to},
                                   {"link", link.link},
                                   {"baseline", stored_link_json(link.baseline)},
                                   {"trial", stored_link_json(link.trial)}});
  }
  return json;
}

Json stored_phase_json(const StoredPhase& phase) {
  return {{"verdict", phase.verdict},
          {"convergence_s", json_or_null(phase.convergence_s)},
          {"updates", phase.updates},
          {"session_resets", phase.session_resets}};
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
          {"chaos_floor", json_or_null(bgp.chaos_floor)},
          {"noise_floor", json_or_null(bgp.noise_floor)},
          {"convergence", events}};
}

}  // namespace

void write_comparison_json(const Comparison& comparison, const std::vector<std::string>& files,
                           std::ostream& out) {
  Json json = versioned_json();
  json["verdict"] = accuracy_verdict_json(comparison.checks(), comparison.judged);
  json["baseline"] = run_facts_json(comparison.baseline);
  json["trial"] = run_facts_json(comparison.trial);
  json["speed_up"] = {{"measured", comparison.speed_up(&RunFacts::wall_s)},
                      {"simulation", comparison.speed_up(&RunFacts::simulation_s)},
                      {"projected", comparison.speed_up(&RunFacts::critical_path_s)}};
  json["per_flow"] = metrics_json(comparison.per_flow);
  json["per_domain"] = metrics_json(comparison.per_domain);
  json["per_link"] = link_comparison_json(comparison.per_link);
  json["totals"] = totals_json(comparison.totals);
  json["domains"] = Json::array();
  for (const DomainComparison& domain : comparison.domains) {
    json["domains"].push_back({{"domain", domain.name},
                               {"baseline", delivery_json(domain.baseline)},
                               {"trial", delivery_json(domain.trial)}});
  }
  json["completion_times"] = Json::array();
  for (const SizeClassComparison& row : comparison.completion_times) {
    json["completion_times"].push_back(size_class_json(row));
  }
  json["lost_packets"] = losses_json(comparison.losses);
  json["bgp"] = comparison.bgp ? bgp_comparison_json(*comparison.bgp) : Json();
  json["files"] = files;
  write_json(json, out);
}

}  // namespace fedsim
