#pragma once

#include <array>
#include <optional>
#include <span>
#include <string_view>
#include <vector>

#include "coordinator/results/compare/stored_run.hpp"

namespace fedsim {

struct DeliveryMetric {
  std::string_view name;
  std::string_view value_key;  // With the unit.
  std::optional<double> (*value)(const Delivery&);
  /// A ratio's error is a plain difference, since one lost packet against none would be 200 %.
  bool is_ratio = false;
};

extern const std::array<DeliveryMetric, 5> kDeliveryMetrics;

/// Errors as fractions. The first three are of magnitudes.
struct ErrorSummary {
  std::size_t count = 0;
  double rms = 0;
  double p95 = 0;
  double worst = 0;
  std::size_t worst_position = 0;
  /// The error of the mean, over all that have a value in both runs. Positive if the trial's is
  /// larger.
  std::optional<double> bias;
};

/// The difference over the mean of the two values, and 200 % if only one run has a value. It is
/// positive if the trial's is larger, and nothing if neither run has one.
[[nodiscard]] std::optional<double> signed_error(const DeliveryMetric& metric,
                                                 const Delivery& baseline, const Delivery& trial);

/// Compares position by position. Gives nothing if neither run has any value.
[[nodiscard]] std::optional<ErrorSummary> summarise_errors(const DeliveryMetric& metric,
                                                           std::span<const Delivery> baseline,
                                                           std::span<const Delivery> trial);

/// Of errors by position, where there is one. Gives nothing if there is none.
[[nodiscard]] std::optional<ErrorSummary> summarise_magnitudes(
    std::span<const std::optional<double>> errors, std::optional<double> bias);

/// The smallest value that at least `percent` of the values do not exceed. Reorders them.
[[nodiscard]] double percentile_of(std::vector<double>& values, std::size_t percent);

/// The difference over the baseline, or over `least` if that is larger. Nothing unless both exist
/// and that is defined.
[[nodiscard]] std::optional<double> relative_change(std::optional<double> baseline,
                                                    std::optional<double> trial, double least = 0);

}  // namespace fedsim
