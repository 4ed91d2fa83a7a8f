#pragma once

#include <cstdint>
#include <functional>
#include <queue>
#include <span>
#include <vector>

#include "scenarios/routing/core_graph.hpp"

namespace fedsim {

/// Dijkstra's search around one node. It scans a level of equally distant edges at a time, and a
/// hub's edge only when the ball has grown to its middle, which spares most of the costly ones.
/// It keeps every shortest way to each node, and a restart takes no longer than the last search.
class SearchBall {
 public:
  SearchBall(const CoreGraph& core, RouteCost least_cost);

  void restart(std::uint32_t centre);
  /// The distance of the next level; kUnreachable if there is none. Nearer edges are scanned.
  [[nodiscard]] RouteCost radius() const { return radius_; }
  /// The edges scanned since the restart, and those of the next level.
  [[nodiscard]] std::uint64_t work() const { return work_; }
  [[nodiscard]] bool reached(std::uint32_t node) const {
    return ((reached_[node / 64] >> (node % 64)) & 1U) != 0;
  }
  /// The best known distance of a node that was reached.
  [[nodiscard]] RouteCost distance(std::uint32_t node) const { return labels_[node].distance; }

  /// The cost of the best path that the next level would complete with `other`.
  [[nodiscard]] RouteCost next_meeting(const SearchBall& other) const;
  /// Scans the next level, and adds to `meetings` the nodes that `other` has reached too. Other
  /// nodes are left out if they are further away than `horizon`.
  void grow(const SearchBall& other, RouteCost horizon, std::vector<std::uint32_t>& meetings);
  /// Appends the hops of all shortest paths from the centre to `ends`.
  void trace(std::vector<std::uint32_t> ends, std::vector<CoreHop>& hops);

 private:
  static constexpr std::uint32_t kNoWay = UINT32_MAX;

  /// A node's edges from `first_edge` on, none of whose middles is nearer than `due`.
  struct Waiting {
    RouteCost due = 0;
    RouteCost distance = 0;
    std::uint32_t node = 0;
    std::uint32_t first_edge = 0;

    bool operator>(const Waiting& other) const { return due > other.due; }
  };
  /// Edges to scan, and the node that they leave.
  struct Fan {
    std::uint32_t node = 0;
    RouteCost distance = 0;
    std::span<const CoreGraph::Edge> edges;
  };
  struct Label {
    RouteCost distance = 0;
    std::uint32_t last_way = kNoWay;
    std::uint32_t traced_in = 0;
  };
  /// The last hop of a shortest path to a node, in a list of all such hops.
  struct Way {
    std::uint32_t from = 0;
    ArcId arc{};
    std::uint32_t previous = kNoWay;
  };

  void label(std::uint32_t node, RouteCost distance, std::uint32_t way);
  std::uint32_t add_way(std::uint32_t from, ArcId arc, std::uint32_t previous);
  void take(const Waiting& waiting);
  void take_next_level();

  const CoreGraph& core_;
  RouteCost least_cost_;
  std::vector<Label> labels_;
  std::vector<std::uint64_t> reached_;  // A bit per node, which stays in the cache.
  std::vector<std::uint32_t> touched_;
  std::vector<Way> ways_;
  // Nodes that come in order of distance, as all do where weights are equal, skip the heap.
  std::vector<Waiting> in_order_;
  std::size_t next_in_order_ = 0;
  std::priority_queue<Waiting, std::vector<Waiting>, std::greater<>> out_of_order_;
  std::vector<Fan> level_;
  RouteCost radius_ = 0;
  std::uint64_t work_ = 0;
  std::uint32_t traces_ = 0;
};

/// Finds all shortest paths between core nodes by searching from both ends. The search around
/// one end, the anchor, serves for all its partners.
class PathSearch {
 public:
  /// Each node's edges must be listed cheapest first.
  explicit PathSearch(const CoreGraph& core);

  void set_anchor(std::uint32_t anchor, std::size_t partner_count);
  /// The hops of all shortest paths from the anchor, in no order and perhaps repeated. Empty if
  /// there is no path. May be called as often as the anchor has partners.
  [[nodiscard]] std::vector<CoreHop> hops_to(std::uint32_t partner);
  /// The edges scanned so far.
  [[nodiscard]] std::uint64_t work() const { return past_work_ + around_anchor_.work(); }

 private:
  [[nodiscard]] RouteCost cost_through(std::uint32_t node) const {
    return around_anchor_.distance(node) + around_partner_.distance(node);
  }
  std::vector<std::uint32_t> meet(std::uint32_t partner);

  RouteCost least_cost_;
  SearchBall around_anchor_;
  SearchBall around_partner_;
  std::size_t partners_left_ = 0;
  std::uint64_t past_work_ = 0;
};

}  // namespace fedsim
