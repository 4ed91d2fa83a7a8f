#include "coordinator/results/compare/metric_comparison.hpp"

#include <algorithm>
#include <cmath>
#include <vector>

namespace fedsim {
namespace {

ErrorSummary mean_summary(const std::vector<ErrorSummary>& summaries) {
  const auto count = static_cast<double>(summaries.size());
  ErrorSummary mean;
  for (const ErrorSummary& each : summaries) {
    mean.count = std::max(mean.count, each.count);
    mean.rms += each.rms / count;
    mean.p95 += each.p95 / count;
    mean.worst += each.worst / count;
    if (each.bias) {
      mean.bias = mean.bias.value_or(0) + std::abs(*each.bias) / count;
    }
  }
  return mean;
}

}  // namespace

std::optional<MetricComparison> compare_metric(std::string_view metric, const RunPair& runs,
                                               const FloorRuns& floors,
                                               const ErrorSummariser& summarise) {
  const std::optional<ErrorSummary> error = summarise(runs);
  if (!error) {
    return std::nullopt;
  }
  MetricComparison row{metric, *error};
  if (!floors.shifted.empty()) {
    std::vector<ErrorSummary> summaries;
    for (const StoredRun& run : floors.shifted) {
      // Exact runs that all lack a value agree.
      summaries.push_back(summarise({runs.baseline, run}).value_or(ErrorSummary{}));
    }
    row.chaos_floor = mean_summary(summaries);
  }
  if (floors.seeds) {
    row.noise_floor = summarise(*floors.seeds);
  }
  return row;
}

}  // namespace fedsim
