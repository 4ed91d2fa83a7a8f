#include "coordinator/results/compare/round_trip.hpp"

#include <algorithm>

#include "scenarios/model/offered_load.hpp"

namespace fedsim {

Time idle_round_trip(const Scenario& scenario, const Routes& routes, FlowId flow) {
  const double bytes = data_packet_bytes(scenario.flows[index(flow)].traffic);
  const auto there_and_back = [&](std::span<const ArcId> path) {
    double seconds = 0;
    for (const ArcId arc : path) {
      seconds += to_seconds(idle_crossing(scenario.properties(arc), bytes));
    }
    return from_seconds(2 * seconds);
  };
  const std::span<const Leg> legs = routes.legs_of(flow);
  if (legs.empty()) {
    return there_and_back(routes.path(flow, Direction::kForward));
  }
  Time longest{};
  for (const Leg& leg : legs) {
    if (leg.end == PathEnd::kDelivered) {
      const auto path = routes.round_trip(flow).subspan(leg.first_hop, leg.end_hop - leg.first_hop);
      longest = std::max(longest, there_and_back(path));
    }
  }
  return longest;
}

}  // namespace fedsim
