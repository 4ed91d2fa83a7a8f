#include "coordinator/studies/sweep/results/estimates.hpp"

#include <algorithm>
#include <boost/math/distributions/students_t.hpp>
#include <cmath>

namespace fedsim {

MeanEstimate estimate_mean(std::span<const double> values) {
  constexpr double kUpperQuantile = 0.975;
  if (values.empty()) {
    return {};
  }
  const auto count = static_cast<double>(values.size());
  // Summed as differences, so that equal values give exactly that mean and no margin.
  double offset = 0;
  for (const double value : values) {
    offset += value - values.front();
  }
  const double mean = values.front() + offset / count;
  if (values.size() == 1) {
    return {1, mean};
  }
  double squares = 0;
  for (const double value : values) {
    squares += (value - mean) * (value - mean);
  }
  const double factor = quantile(boost::math::students_t(count - 1), kUpperQuantile);
  return {values.size(), mean, factor * std::sqrt(squares / (count - 1) / count)};
}

MeanEstimate estimate_at(const Study& study, const SweepFindings& findings, std::size_t point,
                         std::size_t metric) {
  std::vector<double> values;
  const std::size_t seeds = study.seeds.size();
  for (const auto& trial : std::span(findings.trials).subspan(point * seeds, seeds)) {
    if (trial && trial->error.empty() && trial->metrics[metric]) {
      values.push_back(*trial->metrics[metric]);
    }
  }
  return estimate_mean(values);
}

std::size_t goal_metric(const Study& study) {
  return std::ranges::find(study.metrics, study.goal.value().metric) - study.metrics.begin();
}

std::optional<double> score_at(const Study& study, const SweepFindings& findings,
                               std::size_t point) {
  const MeanEstimate estimate = estimate_at(study, findings, point, goal_metric(study));
  if (estimate.trials < study.seeds.size()) {
    return std::nullopt;
  }
  return study.goal->maximizes ? -*estimate.mean : *estimate.mean;
}

std::vector<std::size_t> rank_points(const Study& study, const SweepFindings& findings) {
  std::vector<std::pair<double, std::size_t>> scored;
  for (std::size_t point = 0; point < findings.points.size(); ++point) {
    if (const auto score = score_at(study, findings, point)) {
      scored.emplace_back(*score, point);
    }
  }
  std::ranges::sort(scored);
  std::vector<std::size_t> points(scored.size());
  std::ranges::transform(scored, points.begin(), [](const auto& each) { return each.second; });
  return points;
}

}  // namespace fedsim
