#include "coordinator/results/compare/routing_comparison.hpp"

#include <algorithm>

#include "coordinator/results/compare/error_measures.hpp"

namespace fedsim {
namespace {

RouteDifference best_route_difference(const RunPair& runs) {
  const std::vector<StoredRoute>& trial = runs.trial.routes;
  std::uint64_t in_both = 0;
  std::uint64_t same = 0;
  auto other = trial.begin();
  for (const StoredRoute& route : runs.baseline.routes) {
    while (other != trial.end() && other->key() < route.key()) {
      ++other;
    }
    if (other != trial.end() && other->key() == route.key()) {
      ++in_both;
      same += other->digest == route.digest ? 1 : 0;
      ++other;
    }
  }
  const std::uint64_t routes = runs.baseline.routes.size() + trial.size() - in_both;
  return {routes, routes - same};
}

std::optional<double> differing_route_share(const RunPair& runs) {
  const RouteDifference difference = best_route_difference(runs);
  return static_cast<double>(difference.differing) /
         std::max(1.0, static_cast<double>(difference.routes));
}

/// Whether a phase has just settled when it ends may be chance, so only disputes count.
std::optional<double> differing_dispute_share(const RunPair& runs) {
  const std::vector<StoredPhase>& phases = runs.baseline.phases;
  double share = 0;
  for (std::size_t i = 0; i < phases.size(); ++i) {
    if ((phases[i].verdict == "oscillating") != (runs.trial.phases[i].verdict == "oscillating")) {
      share += 1 / static_cast<double>(phases.size());
    }
  }
  return share;
}

}  // namespace

std::vector<LossComparison> compare_losses(const RunPair& runs, const FloorRuns& floors) {
  std::vector<LossComparison> rows;
  for (std::size_t i = 0; i < kStoredLosses.size(); ++i) {
    const auto change = [&](const RunPair& pair) {
      return relative_change(static_cast<double>(pair.baseline.losses[i]),
                             static_cast<double>(pair.trial.losses[i]));
    };
    rows.push_back({kStoredLosses[i].cause, runs.baseline.losses[i], runs.trial.losses[i],
                    with_floors(runs, floors, change)});
  }
  return rows;
}

BgpComparison compare_bgp(const RunPair& runs, const FloorRuns& floors) {
  BgpComparison bgp{.best_routes = best_route_difference(runs),
                    .baseline_phases = runs.baseline.phases,
                    .trial_phases = runs.trial.phases};
  for (const StoredRun& run : floors.shifted) {
    bgp.chaos_floor = std::max(bgp.chaos_floor.value_or(0),
                               best_route_difference({runs.baseline, run}).differing);
  }
  if (floors.seeds) {
    bgp.noise_floor = best_route_difference(*floors.seeds).differing;
  }
  // One late update may decide many routes, so they count as a single draw.
  const auto check = [&](const char* measure, auto share_of) {
    return check_against_floor(measure, share_of(runs).value_or(0),
                               chaos_floor_of(runs.baseline, floors.shifted, share_of), 1);
  };
  bgp.checks = {check("best routes", differing_route_share),
                check("policy disputes", differing_dispute_share)};
  return bgp;
}

}  // namespace fedsim
