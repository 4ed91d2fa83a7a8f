#pragma once

#include <vector>

#include "scenarios/model/routing/forwarding_change.hpp"
#include "scenarios/routing/plan/failure_schedule.hpp"

namespace fedsim {

/// For a network without BGP: an address for each node, or with multipath for each end of a flow.
[[nodiscard]] std::vector<FlowAddresses> make_up_addresses(const Scenario& scenario);

/// The entries for those addresses, at the nodes that their packets can reach, in order of time.
/// Throws InputError if a flow has no path with all links up, or there are too many entries.
[[nodiscard]] std::vector<ForwardingChange> plan_flow_tables(
    const Scenario& scenario, const FailureSchedule& schedule,
    const std::vector<FlowAddresses>& addresses);

}  // namespace fedsim
