#pragma once

#include <cstdint>
#include <memory>
#include <string>
#include <vector>

#include "scenarios/model/routing/router_orders.hpp"

namespace fedsim {

/// How long link-state routing takes to follow a change.
struct LinkStateTimers {
  Time detection = 10ms;  // Until the ends of a link notice; BGP's direct sessions end then too.
  Time flooding = 1ms;    // In each router that passes the news on, beside the links' delays.
  Time spf = 50ms;        // From the news to the new table.
};

struct LinkEvent {
  Time at{};
  std::uint32_t link = 0;
  bool is_up = true;
};

/// One entry of `events`, one flip of a beacon, or the start of a replay. Convergence is measured
/// from each.
struct NamedEvent {
  Time at{};
  std::string description;  // Such as `link_down a b`.
};

/// Where a flow's packets are addressed to.
struct FlowAddresses {
  Address to{};
  Address from{};  // For the ACKs.
};

struct RoutingSource;

/// Routing that changes: what the keys `bgp`, `igp` and `events` say. All lists of events are in
/// order of time, and then as they were written.
struct RoutingSpec {
  /// By NodeId. Without BGP it is empty, and the whole network is one link-state area whose costs
  /// are the links' weights.
  std::vector<std::shared_ptr<const RouterConfig>> routers;
  /// By FlowId; empty without BGP.
  std::vector<FlowAddresses> flow_addresses;
  LinkStateTimers timers;
  std::vector<LinkEvent> link_events;
  /// Never LinkNews or IgpNews, which follow from the rest. Without BGP, only SwitchPower.
  std::vector<TimedOrder> orders;
  std::vector<NamedEvent> events;

  /// Whether keepalives are real packets even where nothing could lose them.
  bool sends_every_keepalive = false;
  /// The routers whose received updates go into the update log, and into MRT files. Both in order.
  std::vector<NodeId> logged_routers;
  std::vector<NodeId> dumped_routers;
  /// For write_scenario. Null unless this was loaded.
  std::shared_ptr<const RoutingSource> source;

  [[nodiscard]] bool has_bgp() const { return !routers.empty(); }
};

}  // namespace fedsim
