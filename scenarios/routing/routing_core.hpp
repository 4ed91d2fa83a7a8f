#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "common/ids.hpp"
#include "scenarios/model/scenario.hpp"
#include "scenarios/routing/core_graph.hpp"

namespace fedsim {

/// A network split into trees, where there is only one way to go, and the core that they hang
/// from. Only the core needs searching.
class RoutingCore {
 public:
  explicit RoutingCore(const Scenario& scenario);

  [[nodiscard]] CoreGraph graph(const Scenario& scenario) const;
  /// The core node at the root of the node's tree.
  [[nodiscard]] std::uint32_t root(NodeId node) const { return places_[index(node)].root; }
  /// The hops from the node to its root; 0 in the core.
  [[nodiscard]] std::uint32_t depth(NodeId node) const { return places_[index(node)].depth; }
  /// The arc towards the root, of a node outside the core.
  [[nodiscard]] ArcId up(NodeId node) const { return places_[index(node)].up; }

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

  std::vector<TreePlace> places_;
  std::uint32_t core_size_ = 0;
};

}  // namespace fedsim
