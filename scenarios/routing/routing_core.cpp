#include "scenarios/routing/routing_core.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace fedsim {
namespace {

/// A power of ten, so that weights written in decimals tie when their sums do. It is as large as
/// the precision of a double and the cost of the longest path allow.
double route_cost_scale(double heaviest, std::size_t node_count) {
  const double limit = std::min(1e14, 0x1p59 / static_cast<double>(node_count));
  double scale = 1;
  while (heaviest * scale * 10 <= limit && scale < 1e300) {
    scale *= 10;
  }
  while (heaviest * scale > limit) {
    scale /= 10;
  }
  return scale;
}

}  // namespace

RoutingCore::RoutingCore(const Scenario& scenario) : places_(scenario.nodes.size()) {
  const std::vector<NodeId> stripped = strip_trees(scenario);
  for (TreePlace& place : places_) {
    if (place.depth == 0) {
      place.root = core_size_++;
    }
  }
  for (const NodeId node : stripped) {
    TreePlace& place = places_[index(node)];
    place.root = places_[index(place.parent)].root;
    place.depth = places_[index(place.parent)].depth + 1;
  }
}

/// Removes leaves until none is left, and returns them, parents before their children.
std::vector<NodeId> RoutingCore::strip_trees(const Scenario& scenario) {
  std::vector<std::uint32_t> degree(places_.size());
  // The exclusive or of a node's arcs is its last arc, once the others are gone.
  std::vector<std::uint32_t> arcs_left(places_.size());
  for (std::uint32_t arc = 0; arc < scenario.arc_count(); ++arc) {
    const NodeId tail = scenario.tail(ArcId{arc});
    if (tail != scenario.head(ArcId{arc})) {
      ++degree[index(tail)];
      arcs_left[index(tail)] ^= arc;
    }
  }
  std::vector<NodeId> stripped;
  for (std::uint32_t first = 0; first < places_.size(); ++first) {
    for (std::uint32_t leaf = first; degree[leaf] == 1;) {
      const ArcId up{arcs_left[leaf]};
      const NodeId parent = scenario.head(up);
      places_[leaf] = {.depth = 1, .parent = parent, .up = up};
      stripped.push_back(NodeId{leaf});
      degree[leaf] = 0;
      leaf = index(parent);
      --degree[leaf];
      arcs_left[leaf] ^= index(opposite(up));
    }
  }
  std::ranges::reverse(stripped);
  return stripped;
}

CoreGraph RoutingCore::graph(const Scenario& scenario) const {
  CoreGraph core;
  std::vector<ArcId> core_arcs;
  double heaviest = 0;
  core.edge_starts.assign(core_size_ + 1, 0);
  for (std::uint32_t position = 0; position < scenario.arc_count(); ++position) {
    const ArcId arc{position};
    const TreePlace& tail = places_[index(scenario.tail(arc))];
    if (tail.root != root(scenario.head(arc))) {
      core_arcs.push_back(arc);
      ++core.edge_starts[tail.root];
      heaviest = std::max(heaviest, scenario.links[link_of(arc)].weight);
    }
  }
  std::partial_sum(core.edge_starts.begin(), core.edge_starts.end(), core.edge_starts.begin());
  const double scale = route_cost_scale(heaviest, core_size_ + 1);
  core.all_edges.resize(core_arcs.size());
  for (const ArcId arc : core_arcs) {
    const auto cost =
        2 * std::max<RouteCost>(1, std::llround(scenario.links[link_of(arc)].weight * scale));
    core.all_edges[--core.edge_starts[root(scenario.tail(arc))]] = {cost, root(scenario.head(arc)),
                                                                    arc};
  }
  return core;
}

void RoutingCore::append_path(NodeId from, std::span<const ArcId> through_core, NodeId to,
                              std::vector<ArcId>& arcs) const {
  // Climb from the deeper end until the ends meet, or both stand in the core.
  NodeId up = from;
  NodeId down = to;
  while (up != down && places_[index(up)].depth + places_[index(down)].depth > 0) {
    if (places_[index(up)].depth >= places_[index(down)].depth) {
      arcs.push_back(places_[index(up)].up);
      up = places_[index(up)].parent;
    } else {
      down = places_[index(down)].parent;
    }
  }
  arcs.insert(arcs.end(), through_core.begin(), through_core.end());
  const auto descent = static_cast<std::ptrdiff_t>(arcs.size());
  for (NodeId node = to; node != down; node = places_[index(node)].parent) {
    arcs.push_back(opposite(places_[index(node)].up));
  }
  std::reverse(arcs.begin() + descent, arcs.end());
}

}  // namespace fedsim
