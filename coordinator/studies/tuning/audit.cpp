#include "coordinator/studies/tuning/audit.hpp"

#include <fmt/core.h>

#include <utility>

#include "common/process/stopwatch.hpp"
#include "coordinator/report/verdict/verdict.hpp"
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

std::optional<double> audited_floor(const Audit& audit, std::string_view metric) {
  const ErrorEstimate* floor = find_estimate(audit.noise_floor, metric);
  return floor == nullptr ? std::nullopt : std::optional(floor->rms);
}

}  // namespace

Audit audit_run(const Scenario& scenario, const Routes& routes, const RunPlan& federated,
                const RunPlan& exact, std::span<const Delivery> flows, std::size_t stretches,
                const std::function<void(const std::string&)>& say) {
  const Stopwatch stopwatch;
  SamplePlan sample = plan_sample(scenario, routes, lives_in_run(scenario, routes, flows),
                                  {.stretches = stretches,
                                   .most_phases = stretches,
                                   .share = kAuditedShare,
                                   .interval = federated.options.interval});
  say(fmt::format("The audit replays, in the {} mode, {}", kModeNames[index(exact.options.mode)],
                  describe_sample(sample, scenario.duration)));
  const ExactSample truth(scenario, routes, std::move(sample), exact);
  return {truth.plan(), exact.options.mode,
          truth.plan().is_whole
              ? whole_run_errors(truth.baseline().whole_deliveries(), flows)
              : truth.errors_of(truth.run(federated, SampleSeed::kOwn), SampleSeed::kOwn),
          truth.noise_floor(), stopwatch.seconds()};
}

std::vector<std::string> audit_lines(const Audit& audit) {
  const ErrorEstimate* largest = largest_estimate(audit.errors, kMainMetrics);
  if (largest == nullptr) {
    return {"The audit found no flow that sends, and so no error"};
  }
  std::vector<std::string> lines{
      fmt::format("  {:14}{:>10}{:>14}", "RMS per flow", "error", "noise floor")};
  std::vector<std::string> above;
  for (const ErrorEstimate& error : audit.errors) {
    const auto floor = audited_floor(audit, error.metric);
    lines.push_back(fmt::format("  {:14}{:>9.2f}%{:>14}", error.metric, 100 * error.rms,
                                floor ? fmt::format("{:.2f}%", 100 * *floor) : "-"));
    if (error.rms > kNoiseFloorMargin * floor.value_or(0)) {
      above.emplace_back(error.metric);
    }
  }
  lines.push_back(fmt::format(
      "The audit puts the error at {}, in {}. {}", error_in_words(largest->metric, largest->rms),
      largest->metric,
      above.empty() ? "No error is clearly above its noise floor"
                    : "It is clearly above the noise floor in " + list_in_words(above)));
  return lines;
}

Json audit_json(const Audit& audit) {
  Json json{{"error", nullptr}, {"metric", nullptr}, {"noise_floor", nullptr}};
  if (const ErrorEstimate* largest = largest_estimate(audit.errors, kMainMetrics)) {
    json["error"] = largest->rms;
    json["metric"] = largest->metric;
    json["noise_floor"] = json_or_null(audited_floor(audit, largest->metric));
  }
  json["per_flow"] = Json::object();
  for (const ErrorEstimate& error : audit.errors) {
    json["per_flow"][std::string(error.metric)] = {
        {"rms", error.rms},
        {"upper_rms", error.upper_rms},
        {"sampled_rms", error.sampled_rms},
        {"noise_floor", json_or_null(audited_floor(audit, error.metric))}};
  }
  json["baseline_mode"] = kModeNames[index(audit.baseline_mode)];
  json["whole_run"] = audit.sample.is_whole;
  json["sample_s"] = to_seconds(audit.sample.simulated_time());
  json["stretches"] = stretches_json(audit.sample);
  json["wall_s"] = audit.wall_s;
  return json;
}

}  // namespace fedsim
