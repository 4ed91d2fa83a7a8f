#include "coordinator/studies/sampling/exact_sample.hpp"
#include "coordinator/results/compare/chaos_floor.hpp"

#include <fmt/core.h>

#include <utility>

#include "coordinator/results/compare/noise_floor.hpp"

namespace fedsim {

ExactSample::ExactSample(const Scenario& scenario, const Routes& routes, SamplePlan sample,
                         const RunPlan& exact)
    : scenario_(scenario),
      routes_(routes),
      sample_(std::move(sample)),
      reseeded_(scenario),
      own_(run(exact, SampleSeed::kOwn)) {
  measure_chaos(exact);
  // In a stretch, connections open at times that depend on the seed anyway.
  std::optional<SampleRun> jittered;
  if (const auto jitter = noise_floor_jitter(scenario, routes); jitter && sample_.is_whole) {
    reseeded_.start_jitter = *jitter;
    jittered = run_sample(reseeded_, routes_, sample_, exact);
  }
  ++reseeded_.seed;
  next_ = run(exact, SampleSeed::kNext);
  noise_floor_ = estimate_noise_floor(scenario_, sample_, jittered ? *jittered : own_, next_);
}

/// A shifted run is estimated as any trial is, so the floor holds the estimate's own faults too.
void ExactSample::measure_chaos(const RunPlan& exact) {
  // The baseline has no error against itself, in each metric that it has a value for.
  chaos_floor_ = errors_of(own_, SampleSeed::kOwn);
  for (unsigned number = 0; number < kShiftedRuns; ++number) {
    SampleRun shifted = run_sample(scenario_, routes_, sample_, exact, number);
    const ErrorEstimates errors = errors_of(shifted, SampleSeed::kOwn);
    for (ErrorEstimate& floor : chaos_floor_) {
      floor.rms += rms_if_any(errors, floor.metric).value_or(0) / kShiftedRuns;
    }
    shifted_.push_back(std::move(shifted.pooled));
  }
}

SampleRun ExactSample::run(const RunPlan& plan, SampleSeed seed) const {
  return run_sample(seed == SampleSeed::kOwn ? scenario_ : reseeded_, routes_, sample_, plan);
}

ErrorEstimates ExactSample::errors_of(const SampleRun& run, SampleSeed seed) const {
  return estimate_errors(scenario_, sample_, seed == SampleSeed::kOwn ? own_ : next_, run);
}

std::string describe_sample(const SamplePlan& sample, Time duration) {
  if (sample.is_whole) {
    return fmt::format("the whole run of {:g} s, which is too short to sample",
                       to_seconds(duration));
  }
  const bool is_one = sample.stretches.size() == 1;
  return fmt::format("{} stretch{}, {:.4g} s of {:g} s with the warm-up", sample.stretches.size(),
                     is_one ? "" : "es", to_seconds(sample.simulated_time()), to_seconds(duration));
}

Json stretches_json(const SamplePlan& sample) {
  Json json = Json::array();
  for (const SampledStretch& stretch : sample.stretches) {
    json.push_back({{"start_s", to_seconds(stretch.measured.start)},
                    {"end_s", to_seconds(stretch.measured.end)},
                    {"warm_up_s", to_seconds(stretch.measured.start - stretch.warm_up_start)}});
  }
  return json;
}

}  // namespace fedsim
