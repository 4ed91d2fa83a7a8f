#include "coordinator/results/compare/error_measures.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace fedsim {
namespace {

std::optional<double> quotient_if_defined(double dividend, double divisor) {
  return divisor > 0 ? std::optional(dividend / divisor) : std::nullopt;
}

}  // namespace

constexpr std::array<DeliveryMetric, 5> kDeliveryMetrics{{
    {"delay", "mean_delay_s", [](const Delivery& of) { return of.delay_s(); }},
    {"loss", "loss_ratio",
     [](const Delivery& of) { return quotient_if_defined(of.lost_packets, of.sent_packets); },
     true},
    {"goodput", "goodput_bps", [](const Delivery& of) { return std::optional(of.goodput_bps); }},
    {"delivered", "received_packets",
     [](const Delivery& of) { return std::optional(of.received_packets); }},
    {"completion", "completion_s", [](const Delivery& of) { return of.completion_s; }},
}};

std::optional<double> signed_error(const DeliveryMetric& metric, const Delivery& baseline,
                                   const Delivery& trial) {
  const auto expected = metric.value(baseline);
  const auto found = metric.value(trial);
  if (!expected && !found) {
    return std::nullopt;
  }
  const double difference = found.value_or(0) - expected.value_or(0);
  const double sum = found.value_or(0) + expected.value_or(0);
  return metric.is_ratio ? difference : quotient_if_defined(2 * difference, sum).value_or(0);
}

std::optional<ErrorSummary> summarise_errors(const DeliveryMetric& metric,
                                             std::span<const Delivery> baseline,
                                             std::span<const Delivery> trial) {
  std::vector<std::optional<double>> errors;
  double baseline_sum = 0;
  double trial_sum = 0;
  double pairs = 0;
  for (std::size_t i = 0; i < baseline.size(); ++i) {
    errors.push_back(signed_error(metric, baseline[i], trial[i]));
    const auto expected = metric.value(baseline[i]);
    const auto found = metric.value(trial[i]);
    if (expected && found) {
      baseline_sum += *expected;
      trial_sum += *found;
      ++pairs;
    }
  }
  return summarise_magnitudes(errors, quotient_if_defined(trial_sum - baseline_sum,
                                                          metric.is_ratio ? pairs : baseline_sum));
}

std::optional<ErrorSummary> summarise_magnitudes(std::span<const std::optional<double>> errors,
                                                 std::optional<double> bias) {
  ErrorSummary summary{.bias = bias};
  std::vector<double> sizes;
  for (std::size_t i = 0; i < errors.size(); ++i) {
    if (const std::optional<double>& error = errors[i]) {
      sizes.push_back(std::abs(*error));
      if (sizes.size() == 1 || sizes.back() > summary.worst) {
        summary.worst = sizes.back();
        summary.worst_position = i;
      }
    }
  }
  if (sizes.empty()) {
    return std::nullopt;
  }
  summary.count = sizes.size();
  summary.rms = std::sqrt(std::inner_product(sizes.begin(), sizes.end(), sizes.begin(), 0.0) /
                          static_cast<double>(sizes.size()));
  summary.p95 = percentile_of(sizes, 95);
  return summary;
}

double percentile_of(std::vector<double>& values, std::size_t percent) {
  const std::size_t rank = (values.size() * percent + 99) / 100;
  const auto found = values.begin() + static_cast<std::ptrdiff_t>(rank - 1);
  std::ranges::nth_element(values, found);
  return *found;
}

std::optional<double> relative_change(std::optional<double> baseline, std::optional<double> trial,
                                      double least) {
  return baseline && trial ? quotient_if_defined(*trial - *baseline, std::max(*baseline, least))
                           : std::nullopt;
}

}  // namespace fedsim
