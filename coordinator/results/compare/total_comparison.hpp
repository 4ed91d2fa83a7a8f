#pragma once

#include <optional>
#include <string_view>
#include <vector>

#include "coordinator/results/compare/accuracy_check.hpp"
#include "coordinator/results/compare/chaos_floor.hpp"

namespace fedsim {

/// A figure of the whole run, in which errors that all lean one way show.
struct TotalComparison {
  std::string_view key;  // With the unit.
  bool is_time = false;
  double baseline = 0;
  double trial = 0;
  std::optional<double> noise_floor;
  AccuracyCheck bias;
};

/// Leaves out the figures that one of the two runs lacks.
[[nodiscard]] std::vector<TotalComparison> compare_totals(const RunPair& runs,
                                                          const FloorRuns& floors);

}  // namespace fedsim
