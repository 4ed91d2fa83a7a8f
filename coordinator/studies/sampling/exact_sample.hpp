#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "coordinator/store/result_json.hpp"
#include "coordinator/studies/sampling/error_estimate.hpp"

namespace fedsim {

enum class SampleSeed : std::uint8_t { kOwn, kNext };

/// The exact answer on a sample with its floors, against which other runs of it are judged.
class ExactSample {
 public:
  /// Makes the exact runs.
  ExactSample(const Scenario& scenario, const Routes& routes, SamplePlan sample,
              const RunPlan& exact);

  [[nodiscard]] const SamplePlan& plan() const { return sample_; }
  [[nodiscard]] const SampleRun& baseline() const { return own_; }
  [[nodiscard]] std::span<const StoredRun> shifted() const { return shifted_; }
  [[nodiscard]] const ErrorEstimates& chaos_floor() const { return chaos_floor_; }
  [[nodiscard]] const ErrorEstimates& noise_floor() const { return noise_floor_; }

  [[nodiscard]] SampleRun run(const RunPlan& plan, SampleSeed seed) const;
  [[nodiscard]] ErrorEstimates errors_of(const SampleRun& run, SampleSeed seed) const;

 private:
  void measure_chaos(const RunPlan& exact);

  const Scenario& scenario_;
  const Routes& routes_;
  SamplePlan sample_;
  Scenario reseeded_;
  SampleRun own_;
  SampleRun next_;
  std::vector<StoredRun> shifted_;  // Each pooled.
  ErrorEstimates chaos_floor_;
  ErrorEstimates noise_floor_;
};

/// Such as "2 stretches, 9 s of 600 s with their warm-up".
[[nodiscard]] std::string describe_sample(const SamplePlan& sample, Time duration);
/// A list with the times of each stretch.
[[nodiscard]] Json stretches_json(const SamplePlan& sample);

/// The metrics that count unless the user names one. The others follow from them.
inline constexpr std::array<std::string_view, 3> kMainMetrics{"delay", "loss", "goodput"};

}  // namespace fedsim
