#pragma once

#include <cstdint>
#include <functional>
#include <queue>
#include <span>
#include <utility>
#include <vector>

#include "scenarios/routing/core_graph.hpp"

namespace fedsim {

/// The shortest ways to one node of the core, in each of a row of views. The whole core is searched
/// once; from one view to the next, only the nodes that lose or gain a way are searched again.
class CoreDetours {
 public:
  /// A link of the core is out from a view on, or back.
  struct Flip {
    std::uint32_t view = 0;
    bool is_dead = false;
    CoreHop hop;  // Either direction.
    RouteCost cost = 0;
  };
  /// From a view on, a node has these next hops of least cost, in the order of their links. It has
  /// none if it is cut off.
  struct Turn {
    std::uint32_t view = 0;
    std::span<const ArcId> arcs;
  };

  /// The flips are in order of view, and none is in view 0.
  CoreDetours(CoreGraph core, std::vector<Flip> flips);

  /// Does nothing if that is the target already.
  void aim_at(std::uint32_t target);
  /// In order, from view 0. They last until the next call.
  [[nodiscard]] std::vector<Turn> turns(std::uint32_t node);

 private:
  using Label = std::pair<RouteCost, std::uint32_t>;
  struct StoredTurn {
    std::uint32_t view = 0;
    std::uint32_t arc_count = 0;
    std::size_t first_arc = 0;  // In `arcs_`.
  };

  [[nodiscard]] bool is_dead(ArcId arc) const { return is_dead_[link_of(arc)] != 0; }
  [[nodiscard]] bool is_best(std::uint32_t node, const CoreGraph::Edge& edge) const {
    return distances_[edge.head] + edge.cost == distances_[node] && !is_dead(edge.arc);
  }
  void follow(std::span<const Flip> flips);
  /// Takes the distance from each suspect that has no shortest way left, and suspects all behind
  /// it.
  [[nodiscard]] const std::vector<std::uint32_t>& strand_suspects();
  void offer(std::uint32_t node, RouteCost distance);
  void settle();
  void touch(std::uint32_t node);
  void store_turns(std::uint32_t view);

  CoreGraph core_;
  std::vector<Flip> flips_;
  std::uint32_t target_ = UINT32_MAX;
  std::vector<RouteCost> usual_distances_;      // In view 0.
  std::vector<std::vector<StoredTurn>> turns_;  // By node, after view 0.
  std::vector<ArcId> arcs_;
  std::vector<ArcId> usual_arcs_;  // Of the last node that was asked for.

  // The search, in the view that it has come to.
  std::vector<RouteCost> distances_;
  std::vector<std::uint8_t> is_dead_;  // By link.
  std::priority_queue<Label, std::vector<Label>, std::greater<>> waiting_;
  std::vector<std::uint32_t> suspects_;
  std::vector<std::uint32_t> stranded_;
  std::vector<std::uint32_t> touched_;  // The nodes whose next hops may have changed.
  std::vector<std::uint8_t> is_touched_;
};

}  // namespace fedsim
