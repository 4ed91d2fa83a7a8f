#pragma once

#include <cstdint>
#include <map>
#include <optional>
#include <vector>

#include "scenarios/routing/plan/core_detours.hpp"
#include "scenarios/routing/plan/link_views.hpp"
#include "scenarios/routing/routing_core.hpp"

namespace fedsim {

/// Without BGP: where a node that holds some view sends the packets for one destination. In a tree
/// there is one way or none, so only the core is searched.
class NextHopFinder {
 public:
  NextHopFinder(const Scenario& scenario, const RoutingCore& core, const LinkViews& views);

  /// The flow matters with multipath alone. Destinations under one root share a search if they
  /// follow each other.
  void aim_at(NodeId destination, FlowId flow);
  /// kNoArc if the view has no way. The node is not the destination.
  [[nodiscard]] ArcId next_arc(NodeId node, std::uint32_t view);

 private:
  /// The numbers of a node and of all below it, in an order that keeps each subtree together.
  struct Subtree {
    std::uint32_t first = 0;
    std::uint32_t size = 1;
  };
  struct SplitView {
    std::vector<NodeId> cut_off;  // The nodes in trees whose link up is dead.
    std::vector<CoreHop> dead_hops;
    std::uint32_t core_key = 0;  // Equal where `dead_hops` are.
  };

  void number_subtrees();
  [[nodiscard]] bool is_below(NodeId node, NodeId top) const;
  [[nodiscard]] const SplitView& split(std::uint32_t view);

  const Scenario& scenario_;
  const RoutingCore& core_;
  const LinkViews& views_;
  CoreGraph graph_;
  std::vector<Subtree> subtrees_;
  std::vector<std::optional<SplitView>> split_views_;
  std::map<std::vector<std::uint32_t>, std::uint32_t> core_keys_;

  NodeId destination_{};
  FlowId flow_{};
  std::vector<ArcId> descent_;  // From the destination's root down to it.
  std::optional<CoreDetours> detours_;
};

}  // namespace fedsim
