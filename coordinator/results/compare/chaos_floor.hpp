#pragma once

#include <cmath>
#include <optional>
#include <span>
#include <string>

#include "coordinator/results/compare/stored_run.hpp"
#include "scenarios/routing/routes.hpp"

namespace fedsim {

// The chaos floor is how far an exact run moves when its flows start a moment later, with the same
// seed and traffic. No approximation can be asked to come closer than that.

/// With the baseline, the fewest that show a spread as well as a distance.
inline constexpr unsigned kShiftedRuns = 3;

/// The subfolder of a comparison for a shifted run. They count from 0.
[[nodiscard]] inline std::string shifted_run_folder(unsigned number) {
  return "shifted-" + std::to_string(number + 1);
}

/// Delays each flow's start by far less than its round trip, and otherwise for each `number`.
void shift_starts(Scenario& scenario, const Routes& routes, unsigned number);

/// The exact runs that tell what an error means. Either may be missing.
struct FloorRuns {
  std::span<const StoredRun> shifted;
  std::optional<RunPair> seeds;  // They differ only in their seed.
};

/// The mean magnitude of an error between the baseline and each shifted run, where it has one.
[[nodiscard]] std::optional<double> chaos_floor_of(const StoredRun& baseline,
                                                   std::span<const StoredRun> shifted,
                                                   const auto& error_of) {
  double sum = 0;
  double count = 0;
  for (const StoredRun& run : shifted) {
    if (const std::optional<double> error = error_of(RunPair{baseline, run})) {
      sum += std::abs(*error);
      ++count;
    }
  }
  return count > 0 ? std::optional(sum / count) : std::nullopt;
}

/// An error, and the same measure between exact runs.
struct FlooredError {
  std::optional<double> error;
  std::optional<double> chaos_floor;
  std::optional<double> noise_floor;
};

[[nodiscard]] FlooredError with_floors(const RunPair& runs, const FloorRuns& floors,
                                       const auto& error_of) {
  FlooredError result{error_of(runs), chaos_floor_of(runs.baseline, floors.shifted, error_of)};
  if (floors.seeds) {
    result.noise_floor = error_of(*floors.seeds);
  }
  return result;
}

}  // namespace fedsim
