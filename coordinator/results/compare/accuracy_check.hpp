#pragma once

#include <cmath>
#include <cstddef>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace fedsim {

/// One measure of a run's error, and how large it may be for the run to count as close.
struct AccuracyCheck {
  std::string measure;  // In words, such as "delay per flow".
  double error = 0;     // A fraction; a bias has a sign.
  std::optional<double> chaos_floor;
  double limit = 0;
  std::string worst_name;  // Of the flow or link, if one stands out.
  std::string values;      // In words: the trial's against the baseline's.

  [[nodiscard]] bool passes() const { return std::abs(error) <= limit; }
};

using AccuracyChecks = std::vector<AccuracyCheck>;

/// The error that the federated mode aims to stay under, where chaos lets it.
inline constexpr double kErrorAllowance = 0.05;
/// A smaller count of packets or transfers counts as this many, so that a few are no large error.
inline constexpr double kLeastCount = 100;

/// For an error that is gathered from `count` flows or links: it may reach the allowance, or be
/// somewhat above its floor.
[[nodiscard]] AccuracyCheck check_against_floor(std::string measure, double error,
                                                std::optional<double> chaos_floor,
                                                std::size_t count,
                                                double allowance = kErrorAllowance);

/// The same for the RMS error of a metric of kDeliveryMetrics.
[[nodiscard]] AccuracyCheck check_flow_error(std::string_view metric, double rms,
                                             std::optional<double> chaos_floor, std::size_t flows);

}  // namespace fedsim
