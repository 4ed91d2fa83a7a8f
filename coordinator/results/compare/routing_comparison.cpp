#include "coordinator/results/compare/routing_comparison.hpp"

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

}  // namespace

std::vector<LossComparison> compare_losses(const RunPair& runs,
                                           const std::optional<RunPair>& seeds) {
  std::vector<LossComparison> rows;
  for (std::size_t i = 0; i < kStoredLosses.size(); ++i) {
    const auto change = [&](const RunPair& pair) {
      return relative_change(static_cast<double>(pair.baseline.losses[i]),
                             static_cast<double>(pair.trial.losses[i]));
    };
    rows.push_back({kStoredLosses[i].cause, runs.baseline.losses[i], runs.trial.losses[i],
                    change(runs), seeds ? change(*seeds) : std::nullopt});
  }
  return rows;
}

BgpComparison compare_bgp(const RunPair& runs, const std::optional<RunPair>& seeds) {
  return {best_route_difference(runs),
          seeds ? std::optional(best_route_difference(*seeds)) : std::nullopt, runs.baseline.phases,
          runs.trial.phases};
}

}  // namespace fedsim
