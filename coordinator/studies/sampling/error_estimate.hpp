#pragma once

#include <optional>
#include <span>
#include <string_view>
#include <vector>

#include "coordinator/studies/sampling/sample_run.hpp"

namespace fedsim {

/// A metric's RMS error per flow over the whole run, as `compare` would find it.
struct ErrorEstimate {
  std::string_view metric;
  double rms = 0;
  /// One standard error higher. It equals `rms` if nothing was sampled.
  double upper_rms = 0;
  /// Over the stretches alone. It holds chance that a longer run averages out.
  double sampled_rms = 0;
  std::size_t flows = 0;  // That it rests on.
};

/// In the order of kDeliveryMetrics, without those that no flow has a value for.
using ErrorEstimates = std::vector<ErrorEstimate>;

/// Null if there is none.
[[nodiscard]] const ErrorEstimate* find_estimate(const ErrorEstimates& estimates,
                                                 std::string_view metric);
[[nodiscard]] std::optional<double> rms_if_any(const ErrorEstimates& estimates,
                                               std::string_view metric);
/// Of those for some metrics; null if there is none.
[[nodiscard]] const ErrorEstimate* largest_estimate(const ErrorEstimates& estimates,
                                                    std::span<const std::string_view> metrics);

[[nodiscard]] ErrorEstimates whole_run_errors(std::span<const Delivery> baseline,
                                              std::span<const Delivery> trial);

/// A flow's difference between two runs of a sample is a lasting part plus chance. How it varies
/// among the stretches of a phase tells them apart. The lasting part then counts in full, and the
/// variance of chance by the share of the flow's life that was sampled.
[[nodiscard]] ErrorEstimates estimate_errors(const Scenario& scenario, const SamplePlan& plan,
                                             const SampleRun& baseline, const SampleRun& trial);

/// The same for exact runs with two seeds, where nearly all of the difference is known to be
/// chance.
[[nodiscard]] ErrorEstimates estimate_noise_floor(const Scenario& scenario, const SamplePlan& plan,
                                                  const SampleRun& first, const SampleRun& second);

}  // namespace fedsim
