#include <set>

#include "common/text/printable.hpp"
#include "coordinator/report/data/report_data.hpp"
#include "coordinator/report/data/thinning.hpp"
#include "coordinator/results/compare/accuracy_verdict.hpp"
#include "coordinator/results/compare/error_measures.hpp"
#include "coordinator/store/stored_json.hpp"

namespace fedsim {
namespace {

constexpr std::size_t kEvenlyTakenPairs = 1500;
constexpr std::size_t kWorstPairsPerMetric = 100;

Json compared_run_page_data(const Json& stored) {
  Json data = pick_numbers(stored, {"seed", "domains", "wall_s", "simulation_s", "critical_path_s",
                                    "intervals", "unconverged_intervals"});
  data["mode"] = pick_text(stored, "mode");
  return data;
}

Json metric_errors_page_data(const Json& stored) {
  const auto summary = [](const Json& errors) {
    return errors.is_null() ? errors
                            : pick_numbers(errors, {"count", "rms", "p95", "worst"}, {"bias"});
  };
  Json rows = Json::array();
  for (const DeliveryMetric& metric : kDeliveryMetrics) {
    if (const auto found = stored.find(std::string(metric.name)); found != stored.end()) {
      Json row = pick_numbers(*found, {"count", "rms", "p95", "worst"}, {"bias"});
      row["metric"] = metric.name;
      row["worst_name"] = pick_text(*found, "worst_name");
      row["chaos_floor"] = summary(found->value("chaos_floor", Json()));
      row["noise_floor"] = summary(found->at("noise_floor"));
      rows.push_back(row);
    }
  }
  return rows;
}

Json completion_errors_page_data(const Json& stored) {
  Json rows = Json::array();
  for (const Json& size : stored) {
    Json row{{"size", pick_text(size, "size")}};
    for (const char* run : {"baseline", "trial"}) {
      row[run] = pick_numbers(size.at(run), {"transfers", "unfinished"}, {"median_s", "p99_s"});
    }
    for (const char* change : {"error", "chaos_floor"}) {
      row[change] = pick_numbers(size.value(change, Json()), {}, {"median", "p99"});
    }
    rows.push_back(row);
  }
  return rows;
}

Json bgp_errors_page_data(const Json& stored) {
  if (stored.is_null()) {
    return stored;
  }
  Json data = pick_numbers(stored, {"routes", "differing_routes"}, {"chaos_floor"});
  std::size_t disputed = 0;
  std::size_t unsettled = 0;
  std::size_t judged_otherwise = 0;
  for (const Json& phase : stored.at("convergence")) {
    const std::string baseline = pick_text(phase.at("baseline"), "verdict");
    const std::string trial = pick_text(phase.at("trial"), "verdict");
    disputed += baseline == "oscillating" || trial == "oscillating" ? 1 : 0;
    unsettled += baseline != "settled" || trial != "settled" ? 1 : 0;
    judged_otherwise += baseline != trial ? 1 : 0;
  }
  data["disputed_phases"] = disputed;
  data["unsettled_phases"] = unsettled;
  data["differing_phases"] = judged_otherwise;
  return data;
}

Json worst_links_page_data(const Json& stored) {
  Json rows = Json::array();
  for (const Json& link : stored.value("worst_links", Json::array())) {
    Json row{{"from", pick_text(link, "from")}, {"to", pick_text(link, "to")}};
    for (const char* run : {"baseline", "trial"}) {
      row[run] =
          pick_numbers(link.at(run), {"dropped_packets", "utilization"}, {"mean_queue_delay_s"});
    }
    rows.push_back(row);
  }
  return rows;
}

/// A comparison of the first release has no verdict, and is judged by its flows alone.
AccuracyChecks checks_of_comparison(const Json& stored) {
  if (stored.contains("verdict")) {
    return read_accuracy_checks(stored.at("verdict").at("checks"));
  }
  AccuracyChecks checks;
  for (const Json& row : metric_errors_page_data(stored.at("per_flow"))) {
    checks.push_back(
        check_flow_error(row["metric"].get<std::string>(), row["rms"], std::nullopt, 1));
  }
  return checks;
}

/// By flow, as `compare` measures them. Nothing where neither run has a value.
std::vector<std::optional<double>> errors_of_each_flow(const DeliveryMetric& metric,
                                                       const RunPair& runs) {
  std::vector<std::optional<double>> errors;
  for (std::size_t flow = 0; flow < runs.baseline.flows.size(); ++flow) {
    const auto summary =
        summarise_errors(metric, {&runs.baseline.flows[flow], 1}, {&runs.trial.flows[flow], 1});
    errors.push_back(summary ? std::optional(summary->worst) : std::nullopt);
  }
  return errors;
}

Json flow_error_distribution(const std::vector<std::optional<double>>& errors) {
  std::vector<double> values;
  for (const auto& error : errors) {
    if (error) {
      values.push_back(*error);
    }
  }
  return distribution_points(values, values.size());
}

}  // namespace

Json comparison_page_data(const Json& stored) {
  return {{"baseline", compared_run_page_data(stored.at("baseline"))},
          {"trial", compared_run_page_data(stored.at("trial"))},
          {"speed_up", pick_numbers(stored.at("speed_up"), {}, {"measured", "projected"})},
          {"per_flow", metric_errors_page_data(stored.at("per_flow"))},
          {"per_domain", metric_errors_page_data(stored.at("per_domain"))},
          {"checks", accuracy_checks_json(checks_of_comparison(stored))},
          {"checks_only_flows", !stored.contains("verdict")},
          {"worst_links", worst_links_page_data(stored.value("per_link", Json::object()))},
          {"completion_times", completion_errors_page_data(stored.at("completion_times"))},
          {"bgp", bgp_errors_page_data(stored.value("bgp", Json()))}};
}

Json flow_pairs_page_data(const Scenario& scenario, const RunPair& runs, const FloorRuns& floors) {
  const std::size_t count = scenario.flows.size();
  const auto sample = spread_positions(count, kEvenlyTakenPairs);
  std::set<std::size_t> shown(sample.begin(), sample.end());
  Json data;
  for (const DeliveryMetric& metric : kDeliveryMetrics) {
    const auto errors = errors_of_each_flow(metric, runs);
    const auto worst = heaviest_positions(count, kWorstPairsPerMetric,
                                          [&](std::size_t i) { return errors[i].value_or(0); });
    shown.insert(worst.begin(), worst.end());
    const std::string name(metric.name);
    data["errors"][name] = flow_error_distribution(errors);
    const auto curve = [&](const RunPair& pair) {
      return flow_error_distribution(errors_of_each_flow(metric, pair));
    };
    data["chaos"][name] =
        floors.shifted.empty() ? Json::array() : curve({runs.baseline, floors.shifted.front()});
    data["noise"][name] = floors.seeds ? curve(*floors.seeds) : Json::array();
  }
  data["flows"] = Json::array();
  for (const std::size_t flow : shown) {
    Json row{{"name", printable(scenario.flows[flow].name)}};
    for (const DeliveryMetric& metric : kDeliveryMetrics) {
      row["values"][std::string(metric.name)] =
          Json::array({json_or_null(metric.value(runs.baseline.flows[flow])),
                       json_or_null(metric.value(runs.trial.flows[flow]))});
    }
    data["flows"].push_back(row);
  }
  return data;
}

}  // namespace fedsim
