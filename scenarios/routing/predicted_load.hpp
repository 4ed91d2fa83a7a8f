#pragma once

#include <vector>

#include "scenarios/model/offered_load.hpp"
#include "scenarios/model/scenario.hpp"
#include "scenarios/routing/routes.hpp"

namespace fedsim {

/// The direction in which most of a flow's bytes travel.
[[nodiscard]] inline Direction data_direction(const Traffic& traffic) {
  return traffic.profile->type == FlowType::kWeb ? Direction::kBack : Direction::kForward;
}

/// The size of a data packet, or in the other direction of an ACK.
[[nodiscard]] inline double usual_packet_bytes(const Traffic& traffic, Direction direction) {
  return direction == data_direction(traffic) ? data_packet_bytes(traffic) : kTcpHeaderBytes;
}

struct PredictedLoad {
  /// By FlowId: data packets a second, between the flow's start and its stop.
  std::vector<double> packet_rates;
  /// By ArcId: the data offered to the arc over its rate. Only UDP can take it above 1.
  std::vector<double> utilization;
};

/// Predicts the mean load up to `until`, without simulating. UDP sends what it offers. TCP shares
/// the rest max-min fairly, as far as its window, its size and its arrivals allow.
[[nodiscard]] PredictedLoad predict_load(const Scenario& scenario, const Routes& routes,
                                         Time until);

/// The `packet_rates` of the whole run.
[[nodiscard]] inline std::vector<double> predict_packet_rates(const Scenario& scenario,
                                                              const Routes& routes) {
  return predict_load(scenario, routes, scenario.duration).packet_rates;
}

}  // namespace fedsim
