#pragma once

#include <cstdint>
#include <optional>
#include <string_view>
#include <vector>

#include "coordinator/results/compare/stored_run.hpp"

namespace fedsim {

struct LossComparison {
  std::string_view cause;
  std::uint64_t baseline = 0;
  std::uint64_t trial = 0;
  std::optional<double> error;
  std::optional<double> noise_floor;
};

struct RouteDifference {
  std::uint64_t routes = 0;     // Pairs of router and prefix that either run has.
  std::uint64_t differing = 0;  // Those too that one of the runs lacks.
};

struct BgpComparison {
  RouteDifference best_routes;
  std::optional<RouteDifference> noise_floor;
  // Both have the same events.
  std::vector<StoredPhase> baseline_phases;
  std::vector<StoredPhase> trial_phases;
};

/// The lost packets of all flows: in all, and by cause.
[[nodiscard]] std::vector<LossComparison> compare_losses(const RunPair& runs,
                                                         const std::optional<RunPair>& seeds);
[[nodiscard]] BgpComparison compare_bgp(const RunPair& runs, const std::optional<RunPair>& seeds);

}  // namespace fedsim
