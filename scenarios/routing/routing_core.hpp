#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "common/ids.hpp"
#include "scenarios/model/scenario.hpp"

namespace fedsim {

/// Link weights as whole numbers, so that a path costs the same in whatever order it is added up.
/// They are even, so that the middle of a link is at a whole distance too.
using RouteCost = std::uint64_t;
inline constexpr RouteCost kUnreachable = RouteCost{1} << 62;

/// A network split into trees, where there is only one way to go, and the core that they hang
/// from. Only the core needs searching. Its nodes have numbers of their own, from 0.
class RoutingCore {
 public:
  struct Edge {
    RouteCost cost = 0;
    std::uint32_t head = 0;
    ArcId arc{};
  };

  explicit RoutingCore(const Scenario& scenario);

  [[nodiscard]] std::size_t size() const { return edge_starts_.size() - 1; }
  /// Cheapest first.
  [[nodiscard]] std::span<const Edge> edges(std::uint32_t core_node) const {
    return {edges_.data() + edge_starts_[core_node], edges_.data() + edge_starts_[core_node + 1]};
  }
  [[nodiscard]] RouteCost least_cost() const { return least_cost_; }
  /// The core node at the root of the node's tree.
  [[nodiscard]] std::uint32_t root(NodeId node) const { return places_[index(node)].root; }

  /// Appends a path: up from `from`, along `through_core` between the roots, and down to `to`.
  void append_path(NodeId from, std::span<const ArcId> through_core, NodeId to,
                   std::vector<ArcId>& arcs) const;

 private:
  struct TreePlace {
    std::uint32_t root = 0;
    std::uint32_t depth = 0;  // 0 in the core.
    NodeId parent{};
    ArcId up{};
  };

  std::vector<NodeId> strip_trees(const Scenario& scenario);
  void connect_core(const Scenario& scenario, std::size_t core_size);

  std::vector<TreePlace> places_;
  std::vector<std::uint32_t> edge_starts_;
  std::vector<Edge> edges_;
  RouteCost least_cost_ = kUnreachable;
};

}  // namespace fedsim
