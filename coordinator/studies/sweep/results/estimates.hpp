#pragma once

#include <optional>
#include <span>
#include <string>
#include <vector>

#include "coordinator/studies/sweep/study/study.hpp"
#include "coordinator/studies/sweep/trial/metrics.hpp"

namespace fedsim {

/// What is kept of a trial that has ended.
struct TrialRecord {
  std::string error;  // Empty unless it failed.
  MetricValues metrics;
  std::vector<std::string> files;  // Counted from the trial's own folder.
};

/// The points that a sweep has come to. Trials are numbered by point, and then by seed.
struct SweepFindings {
  std::vector<SweepPoint> points;
  std::vector<std::optional<TrialRecord>> trials;
};

struct MeanEstimate {
  std::size_t trials = 0;
  std::optional<double> mean;
  /// Half the width of the 95 % confidence interval, by Student's t. It needs two trials.
  std::optional<double> margin;
};

[[nodiscard]] MeanEstimate estimate_mean(std::span<const double> values);
/// Over those of a point's trials that have a value.
[[nodiscard]] MeanEstimate estimate_at(const Study& study, const SweepFindings& findings,
                                       std::size_t point, std::size_t metric);

/// The position of the goal's metric.
[[nodiscard]] std::size_t goal_metric(const Study& study);
/// Less is better. A point has a score only if each of its seeds gave a value.
[[nodiscard]] std::optional<double> score_at(const Study& study, const SweepFindings& findings,
                                             std::size_t point);
/// The points that have a score, the best first.
[[nodiscard]] std::vector<std::size_t> rank_points(const Study& study,
                                                   const SweepFindings& findings);

}  // namespace fedsim
