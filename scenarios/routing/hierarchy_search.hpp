#pragma once

#include <cstdint>
#include <vector>

#include "scenarios/routing/core_graph.hpp"

namespace fedsim {

/// Does the job of a PathSearch with a contraction hierarchy. That gives the distance to the anchor
/// of just the nodes that are asked for, so only the paths and what lies above them are touched.
class HierarchySearch {
 public:
  /// `upward` is what `contract` has made of the core.
  HierarchySearch(const CoreGraph& core, CoreGraph upward);

  void set_anchor(std::uint32_t anchor);
  [[nodiscard]] std::vector<CoreHop> hops_to(std::uint32_t partner);

 private:
  struct Label {
    RouteCost distance = kUnreachable;  // Until it is final, that of ways up from the anchor.
    std::uint32_t traced_in = 0;
    bool is_climbed = false;
    bool is_final = false;
  };

  /// Lists the node and all above it in `touched_`, each after those above it.
  void climb(std::uint32_t node);
  [[nodiscard]] RouteCost distance(std::uint32_t node);

  const CoreGraph& core_;
  CoreGraph upward_;
  std::vector<Label> labels_;
  std::vector<std::uint32_t> touched_;
  std::uint32_t traces_ = 0;
};

}  // namespace fedsim
