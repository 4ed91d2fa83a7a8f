#include "coordinator/results/compare/chaos_floor.hpp"

#include <algorithm>

#include "common/random/random_stream.hpp"
#include "coordinator/results/compare/round_trip.hpp"

namespace fedsim {
namespace {

/// Enough to reorder packets at a queue, but flows that start together still meet there.
constexpr int kShiftsPerRoundTrip = 20;
/// The traffic that a shift cuts off must stay far below any error that counts.
constexpr int kShiftsPerLife = 1000;

}  // namespace

void shift_starts(Scenario& scenario, const Routes& routes, unsigned number) {
  for (std::size_t at = 0; at < scenario.own_flow_count(); ++at) {
    const auto flow = id_at<FlowId>(at);
    const Traffic traffic = scenario.traffic_of(flow);
    const Time life = std::max(Time{}, traffic.stop - traffic.start);
    const Time bound = std::min(idle_round_trip(scenario, routes, flow) / kShiftsPerRoundTrip,
                                life / kShiftsPerLife);
    RandomStream shifts = RandomStream(scenario.seed, at, Purpose::kStartJitter).branch(number);
    scenario.flows[at].traffic.start += Time{shifts.below(bound.count())};
  }
}

}  // namespace fedsim
