#include "scenarios/routing/plan/core_detours.hpp"

#include <algorithm>
#include <array>
#include <functional>
#include <queue>
#include <utility>

namespace fedsim {
namespace {

bool is_among_dead_hops(ArcId arc, CoreDetours::DeadHops dead) {
  return std::ranges::binary_search(dead, arc, {}, &CoreHop::arc);
}

}  // namespace

CoreDetours::CoreDetours(const CoreGraph& core, std::uint32_t target)
    : core_(core), target_(target), distances_(core.size(), kUnreachable) {
  distances_[target] = 0;
  settle(std::array{target}, {});
}

/// Dijkstra's search, from nodes that have a distance. Links cost the same both ways.
void CoreDetours::settle(std::span<const std::uint32_t> starts, DeadHops dead) {
  using Label = std::pair<RouteCost, std::uint32_t>;
  std::priority_queue<Label, std::vector<Label>, std::greater<>> waiting;
  for (const std::uint32_t node : starts) {
    waiting.emplace(distances_[node], node);
  }
  while (!waiting.empty()) {
    const auto [distance, node] = waiting.top();
    waiting.pop();
    if (distance != distances_[node]) {
      continue;
    }
    for (const CoreGraph::Edge& edge : core_.edges(node)) {
      if (distance + edge.cost < distances_[edge.head] && !is_among_dead_hops(edge.arc, dead)) {
        distances_[edge.head] = distance + edge.cost;
        waiting.emplace(distance + edge.cost, edge.head);
      }
    }
  }
}

std::vector<ArcId> CoreDetours::best_arcs(std::uint32_t node, DeadHops dead) const {
  std::vector<ArcId> arcs;
  for (const CoreGraph::Edge& edge : core_.edges(node)) {
    if (distances_[edge.head] + edge.cost == distances_[node] &&
        !is_among_dead_hops(edge.arc, dead)) {
      arcs.push_back(edge.arc);
    }
  }
  std::ranges::sort(arcs);
  return arcs;
}

/// The nodes with a shortest way over a dead hop.
std::vector<std::uint32_t> CoreDetours::nodes_behind(DeadHops dead) const {
  std::vector<std::uint32_t> nodes;
  std::vector<bool> is_behind(core_.size());
  const auto add = [&](std::uint32_t node) {
    if (!is_behind[node]) {
      is_behind[node] = true;
      nodes.push_back(node);
    }
  };
  for (const CoreHop& hop : dead) {
    if (std::ranges::binary_search(best_arcs(hop.tail, {}), hop.arc)) {
      add(hop.tail);
    }
  }
  for (std::size_t done = 0; done < nodes.size();) {
    const std::uint32_t node = nodes[done++];
    for (const CoreGraph::Edge& edge : core_.edges(node)) {
      if (distances_[node] + edge.cost == distances_[edge.head]) {
        add(edge.head);
      }
    }
  }
  return nodes;
}

CoreDetours::Detour CoreDetours::find_detour(DeadHops dead) {
  const std::vector<std::uint32_t> nodes = nodes_behind(dead);
  std::vector<RouteCost> usual_distances;
  usual_distances.reserve(nodes.size());
  for (const std::uint32_t node : nodes) {
    usual_distances.push_back(std::exchange(distances_[node], kUnreachable));
  }
  for (const std::uint32_t node : nodes) {
    for (const CoreGraph::Edge& edge : core_.edges(node)) {
      if (!is_among_dead_hops(edge.arc, dead)) {
        distances_[node] = std::min(distances_[node], distances_[edge.head] + edge.cost);
      }
    }
  }
  settle(nodes, dead);
  Detour detour;
  for (const std::uint32_t node : nodes) {
    detour[node] = best_arcs(node, dead);
  }
  for (std::size_t at = 0; at < nodes.size(); ++at) {
    distances_[nodes[at]] = usual_distances[at];
  }
  return detour;
}

std::span<const ArcId> CoreDetours::next_arcs(std::uint32_t node, DeadHops dead,
                                              std::uint32_t key) {
  detours_.resize(std::max<std::size_t>(detours_.size(), key + 1));
  std::optional<Detour>& detour = detours_[key];
  if (!detour) {
    detour = find_detour(dead);
  }
  if (const auto changed = detour->find(node); changed != detour->end()) {
    return changed->second;
  }
  const auto [usual, is_new] = usual_.try_emplace(node);
  if (is_new) {
    usual->second = best_arcs(node, {});
  }
  return usual->second;
}

}  // namespace fedsim
