#pragma once

#include <cstdint>
#include <map>
#include <vector>

#include "scenarios/model/routing/forwarding_change.hpp"
#include "scenarios/model/routing/routing_spec.hpp"
#include "scenarios/model/scenario.hpp"

namespace fedsim {

/// All of a scenario's routing that is known before the run: everything but BGP.
struct RoutingPlan {
  /// By link, for those that fail or whose routers do. Each list is in order, with gaps between.
  std::map<std::uint32_t, std::vector<Outage>> outages;
  /// By FlowId. Without BGP they are made up.
  std::vector<FlowAddresses> flow_addresses;
  /// With BGP: the scenario's orders, with the LinkNews and IgpNews that follow, in order of time.
  /// Routers start at time zero with their links up, and get their first IgpNews then; no
  /// SwitchPower says so. At one time, the scenario's orders come first and the IgpNews last,
  /// but for those that only split blocks of subnets.
  std::vector<TimedOrder> orders;
  /// Without BGP: the tables of every node that some flow's packets can reach, in order of time.
  /// A destination has no entry for itself.
  std::vector<ForwardingChange> forwarding;
};

/// The scenario must have `routing`. Throws InputError if the plan would be too large, or if
/// without BGP a flow has no path.
[[nodiscard]] RoutingPlan plan_routing(const Scenario& scenario);

}  // namespace fedsim
