#include "coordinator/studies/tuning/audit.hpp"
#include "coordinator/results/compare/link_comparison.hpp"
#include "coordinator/results/compare/total_comparison.hpp"

#include <fmt/core.h>

#include <utility>

#include "common/process/stopwatch.hpp"
#include "coordinator/wording/in_words.hpp"

namespace fedsim {
namespace {

constexpr double kAuditedShare = 0.1;

/// The run knows better than a forecast when its transfers ended.
std::vector<RunSpan> lives_in_run(const Scenario& scenario, const Routes& routes,
                                  std::span<const Delivery> flows) {
  std::vector<RunSpan> lives = forecast_lives(scenario, routes);
  for (std::size_t flow = 0; flow < lives.size(); ++flow) {
    if (const Traffic traffic = scenario.traffic_of(id_at<FlowId>(flow));
        is_sized_transfer(traffic)) {
      const auto& completion_s = flows[flow].completion_s;
      lives[flow].end = completion_s ? traffic.start + from_seconds(*completion_s) : traffic.stop;
    }
  }
  return lives;
}

/// Those of `compare`. Flows are estimated for the whole run; totals and links are the sample's.
AccuracyChecks audit_checks(const Scenario& scenario, const ExactSample& truth,
                            const ErrorEstimates& errors, const StoredRun& trial) {
  AccuracyChecks checks;
  checks.reserve(errors.size());
  for (const ErrorEstimate& error : errors) {
    checks.push_back(check_flow_error(error.metric, error.rms,
                                      rms_if_any(truth.chaos_floor(), error.metric), error.flows));
  }
  const RunPair runs{truth.baseline().pooled, trial};
  const FloorRuns floors{truth.shifted()};
  for (const TotalComparison& total : compare_totals(runs, floors)) {
    checks.push_back(total.bias);
  }
  const AccuracyChecks by_link = compare_links(scenario, runs, floors).checks;
  checks.insert(checks.end(), by_link.begin(), by_link.end());
  return checks;
}

}  // namespace

Audit audit_run(const Scenario& scenario, const Routes& routes, const RunPlan& federated,
                const RunPlan& exact, const StoredRun& result, std::size_t stretches,
                const std::function<void(const std::string&)>& say) {
  const Stopwatch stopwatch;
  SamplePlan sample = plan_sample(scenario, routes, lives_in_run(scenario, routes, result.flows),
                                  {.stretches = stretches,
                                   .most_phases = stretches,
                                   .share = kAuditedShare,
                                   .interval = federated.options.interval});
  say(fmt::format("The audit replays, in the {} mode, {}", kModeNames[index(exact.options.mode)],
                  describe_sample(sample, scenario.duration)));
  const ExactSample truth(scenario, routes, std::move(sample), exact);
  Audit audit{.sample = truth.plan(),
              .baseline_mode = exact.options.mode,
              .chaos_floor = truth.chaos_floor(),
              .noise_floor = truth.noise_floor(),
              .judged = {result.facts.mode, scenario.radio != nullptr}};
  if (truth.plan().is_whole) {
    audit.errors = whole_run_errors(truth.baseline().pooled.flows, result.flows);
    audit.checks = audit_checks(scenario, truth, audit.errors, result);
  } else {
    const SampleRun replay = truth.run(federated, SampleSeed::kOwn);
    audit.errors = truth.errors_of(replay, SampleSeed::kOwn);
    audit.checks = audit_checks(scenario, truth, audit.errors, replay.pooled);
  }
  audit.wall_s = stopwatch.seconds();
  return audit;
}

std::vector<std::string> audit_table(const Audit& audit) {
  std::vector<std::string> lines;
  const auto line = [&](const auto&... cells) {
    lines.push_back(fmt::format("  {:14}{:>10}{:>14}{:>14}", cells...));
  };
  const auto cell = [](std::optional<double> rms) {
    return rms ? fmt::format("{:.2f}%", 100 * *rms) : "-";
  };
  if (!audit.errors.empty()) {
    line("RMS per flow", "error", "chaos floor", "noise floor");
  }
  for (const ErrorEstimate& error : audit.errors) {
    line(error.metric, cell(error.rms), cell(rms_if_any(audit.chaos_floor, error.metric)),
         cell(rms_if_any(audit.noise_floor, error.metric)));
  }
  return lines;
}

std::vector<std::string> audit_conclusion(const Audit& audit) {
  std::vector<std::string> lines = verdict_lines(judge_accuracy(audit.checks, audit.judged));
  const ErrorEstimate* largest = largest_estimate(audit.errors, kMainMetrics);
  lines.insert(lines.end() - 1,
               largest == nullptr
                   ? "  The audit found no flow that sends."
                   : fmt::format("  The audit puts the error at {} per flow, in {}.",
                                 error_in_words(largest->metric, largest->rms), largest->metric));
  return lines;
}

Json audit_json(const Audit& audit) {
  Json json{{"verdict", accuracy_verdict_json(audit.checks, audit.judged)},
            {"error", nullptr},
            {"metric", nullptr}};
  const auto add_floors = [&](std::string_view metric, Json& entry) {
    entry["chaos_floor"] = json_or_null(rms_if_any(audit.chaos_floor, metric));
    entry["noise_floor"] = json_or_null(rms_if_any(audit.noise_floor, metric));
  };
  const ErrorEstimate* largest = largest_estimate(audit.errors, kMainMetrics);
  if (largest != nullptr) {
    json["error"] = largest->rms;
    json["metric"] = largest->metric;
  }
  add_floors(largest == nullptr ? "" : largest->metric, json);
  json["per_flow"] = Json::object();
  for (const ErrorEstimate& error : audit.errors) {
    Json entry{
        {"rms", error.rms}, {"upper_rms", error.upper_rms}, {"sampled_rms", error.sampled_rms}};
    add_floors(error.metric, entry);
    json["per_flow"][std::string(error.metric)] = entry;
  }
  json["baseline_mode"] = kModeNames[index(audit.baseline_mode)];
  json["whole_run"] = audit.sample.is_whole;
  json["sample_s"] = to_seconds(audit.sample.simulated_time());
  json["stretches"] = stretches_json(audit.sample);
  json["wall_s"] = audit.wall_s;
  return json;
}

}  // namespace fedsim
