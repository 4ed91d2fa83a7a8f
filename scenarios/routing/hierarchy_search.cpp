#include "scenarios/routing/hierarchy_search.hpp"

#include <algorithm>
#include <utility>

namespace fedsim {

HierarchySearch::HierarchySearch(const CoreGraph& core, CoreGraph upward)
    : core_(core), upward_(std::move(upward)), labels_(core.size()) {}

void HierarchySearch::climb(std::uint32_t node) {
  labels_[node].is_climbed = true;
  for (const CoreGraph::Edge& edge : upward_.edges(node)) {
    if (!labels_[edge.head].is_climbed) {
      climb(edge.head);
    }
  }
  touched_.push_back(node);
}

void HierarchySearch::set_anchor(std::uint32_t anchor) {
  for (const std::uint32_t node : touched_) {
    labels_[node] = {};
  }
  touched_.clear();
  climb(anchor);
  labels_[anchor].distance = 0;
  std::ranges::reverse(touched_);
  for (const std::uint32_t node : touched_) {
    for (const CoreGraph::Edge& edge : upward_.edges(node)) {
      RouteCost& known = labels_[edge.head].distance;
      known = std::min(known, labels_[node].distance + edge.cost);
    }
  }
}

RouteCost HierarchySearch::distance(std::uint32_t node) {
  Label& label = labels_[node];
  if (!std::exchange(label.is_final, true)) {
    touched_.push_back(node);
    for (const CoreGraph::Edge& edge : upward_.edges(node)) {
      const Label& above = labels_[edge.head];
      label.distance = std::min(
          label.distance, edge.cost + (above.is_final ? above.distance : distance(edge.head)));
    }
  }
  return label.distance;
}

std::vector<CoreHop> HierarchySearch::hops_to(std::uint32_t partner) {
  ++traces_;
  std::vector<CoreHop> hops;
  std::vector<std::uint32_t> ends{partner};
  while (!ends.empty()) {
    const std::uint32_t node = ends.back();
    ends.pop_back();
    const RouteCost left = distance(node);
    if (std::exchange(labels_[node].traced_in, traces_) == traces_) {
      continue;
    }
    for (const CoreGraph::Edge& edge : core_.edges(node)) {
      if (edge.cost <= left && distance(edge.head) + edge.cost == left) {
        hops.push_back(CoreHop{node, edge.arc, edge.head}.reversed());
        ends.push_back(edge.head);
      }
    }
  }
  return hops;
}

}  // namespace fedsim
