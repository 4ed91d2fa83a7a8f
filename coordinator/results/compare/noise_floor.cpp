#include "coordinator/results/compare/noise_floor.hpp"

#include <vector>

#include "coordinator/results/compare/error_measures.hpp"
#include "coordinator/results/compare/round_trip.hpp"

namespace fedsim {
namespace {

/// About as long as slow start, so that the seed decides which connection fills a link first.
constexpr double kJitteredRoundTrips = 10;
/// Flows must not lose so much of the run that this alone makes a floor.
constexpr int kRunsPerJitter = 100;

}  // namespace

std::optional<Time> noise_floor_jitter(const Scenario& scenario, const Routes& routes) {
  if (!needs_noise_floor_jitter(scenario)) {
    return std::nullopt;
  }
  std::vector<double> trips_s;
  for (std::size_t flow = 0; flow < scenario.flows.size(); ++flow) {
    if (scenario.flows[flow].traffic.uses_tcp()) {
      trips_s.push_back(to_seconds(idle_round_trip(scenario, routes, id_at<FlowId>(flow))));
    }
  }
  const Time jitter = std::min({kNoiseFloorJitter, scenario.duration / kRunsPerJitter,
                                from_seconds(kJitteredRoundTrips * percentile_of(trips_s, 50))});
  return jitter > scenario.start_jitter ? std::optional(jitter) : std::nullopt;
}

}  // namespace fedsim
