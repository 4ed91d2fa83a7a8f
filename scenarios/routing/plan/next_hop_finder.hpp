#pragma once

#include <cstdint>
#include <map>
#include <span>
#include <vector>

#include "scenarios/routing/plan/core_detours.hpp"
#include "scenarios/routing/plan/view_tree.hpp"
#include "scenarios/routing/routing_core.hpp"

namespace fedsim {

/// Without BGP: where a node sends the packets for one destination, in each view. In a tree there
/// is one way or none, so only the core is searched.
class NextHopFinder {
 public:
  /// From a view on, up to that of the next choice.
  struct Choice {
    std::uint32_t view = 0;
    ArcId arc{};  // kNoArc if there is no way.
  };

  NextHopFinder(const Scenario& scenario, const RoutingCore& core, std::span<const LinkFlip> flips);

  /// The flow matters with multipath alone. Destinations under one root share a search if they
  /// follow each other.
  void aim_at(NodeId destination, FlowId flow);
  /// In order, from view 0. The node is not the destination.
  [[nodiscard]] std::vector<Choice> choices(NodeId node);

 private:
  /// The numbers of a node and of all below it, in an order that keeps each subtree together.
  struct Subtree {
    std::uint32_t first = 0;
    std::uint32_t size = 1;
    NodeId next_cut{};  // The nearest node from here up whose link up ever fails, or the root.
  };

  void number_subtrees();
  [[nodiscard]] NodeId parent_of(NodeId node) const { return scenario_.head(core_.up(node)); }
  [[nodiscard]] bool is_below(NodeId node, NodeId top) const;
  /// Those of the links in trees between the node and the destination, in order of view.
  [[nodiscard]] std::vector<LinkFlip> flips_on_the_way(NodeId node) const;
  [[nodiscard]] std::vector<Choice> choices_with_whole_trees(NodeId node);

  const Scenario& scenario_;
  const RoutingCore& core_;
  CoreDetours detours_;
  std::map<NodeId, std::vector<LinkFlip>> tree_flips_;  // By the node below the link.
  std::vector<Subtree> subtrees_;

  NodeId destination_{};
  FlowId flow_{};
  std::vector<ArcId> descent_;  // From the destination's root down to it.
};

}  // namespace fedsim
