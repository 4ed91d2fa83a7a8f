#pragma once

#include <algorithm>
#include <cstdint>
#include <memory>
#include <vector>

#include "bgp/record/route_recorder.hpp"
#include "scenarios/model/routing/forwarding_change.hpp"
#include "scenarios/model/routing/routing_spec.hpp"

namespace fedsim {

/// The node at the far end of an arc.
struct ArcHead {
  NodeId node{};
  DomainId domain{};
};

struct FlowEnds {
  NodeId from{};
  NodeId to{};
  FlowAddresses addresses;
};

/// What a slice holds besides, if its packets follow tables. Its arcs are then both directions of
/// every link at its nodes, and its flows those that begin or end there, without paths.
struct RoutedPart {
  std::vector<NodeId> nodes;                                 // In order.
  std::vector<std::shared_ptr<const RouterConfig>> routers;  // By node; empty without BGP.
  std::vector<ArcHead> heads;                                // By arc.
  std::vector<FlowEnds> flow_ends;                           // By flow.

  std::vector<TimedOrder> orders;
  std::vector<ForwardingChange> forwarding;
  /// Of all flows and all sessions over several links, in order.
  std::vector<Address> destinations;
  RecordingPlan recording;
  bool sends_every_keepalive = false;
  bool network_has_flows = false;
  /// Whether the flows run elsewhere, and must be told how the tables change.
  bool reports_forwarding = false;

  [[nodiscard]] bool carries_flows() const { return network_has_flows && !reports_forwarding; }
  [[nodiscard]] std::uint32_t place_of(NodeId node) const {
    return static_cast<std::uint32_t>(std::ranges::lower_bound(nodes, node) - nodes.begin());
  }
  [[nodiscard]] bool holds(NodeId node) const { return std::ranges::binary_search(nodes, node); }

  void serialize(auto& archive) {
    archive.flat(nodes);
    archive.flat(heads);
    archive.flat(flow_ends);
    archive.flat(destinations);
    archive(routers, orders, forwarding, recording, sends_every_keepalive, network_has_flows,
            reports_forwarding);
  }
};

}  // namespace fedsim
