#pragma once

#include "scenarios/model/connected_parts.hpp"
#include "scenarios/model/radio_spec.hpp"
#include "scenarios/model/scenario.hpp"
#include "scenarios/routing/routes.hpp"

namespace fedsim {

// A radio that has a wire is a gateway. A flow between a radio and a wired node passes the gateway
// that is nearest to the radio when the flow starts, of those that have wires to that node. A flow
// between two radios goes by air, unless wires join them.

/// Adds an air link for each pair of radios between which a flow goes by air. Of one that leads on
/// to wires, `a` is the gateway. Throws InputError, without a place, for a flow that radios cannot
/// carry.
void add_air_links(Scenario& scenario, RadioSpec& radio);

/// The routes of a scenario with radios.
[[nodiscard]] Routes compute_routes_with_air(const Scenario& scenario);

/// What can reach what, if every radio can reach every other.
[[nodiscard]] ConnectedParts parts_with_air(const Scenario& scenario);

}  // namespace fedsim
