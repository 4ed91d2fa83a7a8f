#pragma once

#include "scenarios/routing/routes.hpp"

namespace fedsim {

/// Twice the time that a data packet of the flow takes through empty queues: the flow's time scale.
/// Where routes change, it is that of the longest way on which packets arrive. Zero without one.
[[nodiscard]] Time idle_round_trip(const Scenario& scenario, const Routes& routes, FlowId flow);

}  // namespace fedsim
