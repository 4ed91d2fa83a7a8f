#include "coordinator/studies/tuning/tuning.hpp"

#include <fmt/core.h>

#include "common/errors/errors.hpp"
#include "common/units/quantities.hpp"
#include "coordinator/runtime/launch/run_placement.hpp"

namespace fedsim {
namespace {

/// A search takes about as long as twenty exact runs of its sample.
constexpr SampleRequest kTuningSample{
    .stretches = 2, .most_phases = 4, .share = 0.01, .least_packet_hops = 1e6};

// Rough CPU times. Only their ratios matter, and only where settings are close.
constexpr double kSecondsPerEvent = 60e-9;
/// In each attempt, a domain copies and summarises every hop of its flows.
constexpr double kSecondsPerSummarisedHop = 300e-9;
constexpr double kRoundsPerIteration = 2;

void add_projected_cost(const CountedWork& work, const Routes& routes, const RunPlan& plan,
                        TuningTrial& trial) {
  const auto domains = static_cast<double>(plan.partition.domain_count());
  const double cores = std::min<double>(expected_cores(plan.options), domains);
  const double run_s = kRoundsPerIteration * to_seconds(plan.options.sync_cost) +
                       kSecondsPerSummarisedHop * static_cast<double>(routes.arcs.size()) / domains;
  trial.exchange_cost_s = run_s * std::max(work.iterations, work.domain_runs / cores);
  trial.cost_s = trial.exchange_cost_s +
                 kSecondsPerEvent * std::max(work.critical_events, work.events / cores);
}

}  // namespace

std::string setting_options(const FederatedSetting& setting) {
  return fmt::format("--precision {:g}% --interval {}", 100 * setting.precision,
                     setting.interval ? format_time(*setting.interval) : "auto");
}

Tuning tune_scenario(const Scenario& scenario, const Routes& routes, const RunPlan& federated,
                     const RunPlan& exact, const TuningRequest& request,
                     const std::function<void(const std::string&)>& say) {
  SampleRequest size = kTuningSample;
  size.interval = federated.options.interval;
  const SamplePlan sample = plan_sample(scenario, routes, forecast_lives(scenario, routes), size);
  say("Tuning on " + describe_sample(sample, scenario.duration));
  say(fmt::format("  the {} baseline and its floors", kModeNames[index(exact.options.mode)]));
  const ExactSample truth(scenario, routes, sample, exact);
  if (largest_estimate(truth.noise_floor(), request.goal.metrics) == nullptr) {
    throw InputError(
        request.goal.metrics.size() == 1
            ? fmt::format("no flow of the sample has a value for '{}'; choose another --metric",
                          request.goal.metrics.front())
            : "no flow sends during the sample, so there is no error to measure");
  }

  const auto run_trial = [&](const FederatedSetting& setting, SampleSeed seed) {
    say("  " + setting_options(setting) + (seed == SampleSeed::kNext ? ", with another seed" : ""));
    RunPlan plan = federated;
    plan.options.precision = setting.precision;
    plan.options.interval = setting.interval;
    const SampleRun run = truth.run(plan, seed);
    TuningTrial trial{.setting = setting,
                      .errors = truth.errors_of(run, seed),
                      .wall_s = run.wall_s,
                      .critical_path_s = run.critical_path_s,
                      .iterations_per_interval =
                          static_cast<double>(run.iterations) / static_cast<double>(run.intervals),
                      .unconverged_intervals = run.unconverged_intervals};
    add_projected_cost(run.work, routes, plan, trial);
    return trial;
  };
  const SearchSpace space{
      .fixed_precision =
          request.fixes_precision ? std::optional(federated.options.precision) : std::nullopt,
      .fixes_interval = request.fixes_interval,
      .interval = federated.options.interval,
      .usual_interval = sample.intervals.first,
      // A stretch that cuts adaptive intervals short would make any longer one look cheaper.
      .longest_interval = sample.is_whole ? scenario.duration / 2 : sample.intervals.longest};
  return {search_settings(request.goal, space, run_trial),
          request.goal,
          sample,
          truth.chaos_floor(),
          truth.noise_floor(),
          exact.options.mode,
          truth.baseline().wall_s};
}

}  // namespace fedsim
