#pragma once

#include <functional>
#include <optional>
#include <string>
#include <string_view>

#include "coordinator/results/compare/chaos_floor.hpp"
#include "coordinator/results/compare/error_measures.hpp"

namespace fedsim {

/// The errors of one metric over flows, domains or links.
struct MetricComparison {
  std::string_view metric;
  ErrorSummary error;
  std::string worst_name;
  std::optional<ErrorSummary> chaos_floor;  // Each figure is a mean magnitude.
  std::optional<ErrorSummary> noise_floor;
};

using ErrorSummariser = std::function<std::optional<ErrorSummary>(const RunPair&)>;

/// Leaves `worst_name` to the caller. Gives nothing if the runs have no error to summarise.
[[nodiscard]] std::optional<MetricComparison> compare_metric(std::string_view metric,
                                                             const RunPair& runs,
                                                             const FloorRuns& floors,
                                                             const ErrorSummariser& summarise);

}  // namespace fedsim
