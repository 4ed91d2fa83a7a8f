#pragma once

#include <cstdint>
#include <optional>
#include <string_view>
#include <vector>

#include "coordinator/results/compare/accuracy_check.hpp"
#include "coordinator/results/compare/chaos_floor.hpp"

namespace fedsim {

struct LossComparison {
  std::string_view cause;
  std::uint64_t baseline = 0;
  std::uint64_t trial = 0;
  FlooredError change;
};

struct RouteDifference {
  std::uint64_t routes = 0;     // Pairs of router and prefix that either run has.
  std::uint64_t differing = 0;  // Those too that one of the runs lacks.
};

struct BgpComparison {
  RouteDifference best_routes;
  // Counts of differing routes. The first is the most of any shifted run.
  std::optional<std::uint64_t> chaos_floor;
  std::optional<std::uint64_t> noise_floor;
  // Both have the same events.
  std::vector<StoredPhase> baseline_phases;
  std::vector<StoredPhase> trial_phases;
  AccuracyChecks checks;
};

/// The lost packets of all flows: in all, and by cause.
[[nodiscard]] std::vector<LossComparison> compare_losses(const RunPair& runs,
                                                         const FloorRuns& floors);
[[nodiscard]] BgpComparison compare_bgp(const RunPair& runs, const FloorRuns& floors);

}  // namespace fedsim
