#include "scenarios/routing/plan/core_detours.hpp"

#include <algorithm>

namespace fedsim {

CoreDetours::CoreDetours(CoreGraph core, std::vector<Flip> flips)
    : core_(std::move(core)),
      flips_(std::move(flips)),
      turns_(core_.size()),
      is_touched_(core_.size()) {
  for (std::uint32_t node = 0; node < core_.size(); ++node) {
    std::ranges::sort(core_.edges(node), {}, &CoreGraph::Edge::arc);
  }
  for (const CoreGraph::Edge& edge : core_.all_edges) {
    is_dead_.resize(std::max<std::size_t>(is_dead_.size(), link_of(edge.arc) + 1));
  }
}

void CoreDetours::aim_at(std::uint32_t target) {
  if (std::exchange(target_, target) == target) {
    return;
  }
  arcs_.clear();
  for (std::vector<StoredTurn>& of_node : turns_) {
    of_node.clear();
  }
  for (const Flip& flip : flips_) {
    is_dead_[link_of(flip.hop.arc)] = 0;
  }
  distances_.assign(core_.size(), kUnreachable);
  offer(target, 0);
  settle();
  usual_distances_ = distances_;
  touched_.clear();
  std::ranges::fill(is_touched_, 0);
  for (auto first = flips_.begin(); first != flips_.end();) {
    const auto last = std::find_if(first, flips_.end(),
                                   [&](const Flip& flip) { return flip.view != first->view; });
    follow({first, last});
    store_turns(first->view);
    first = last;
  }
}

void CoreDetours::follow(std::span<const Flip> flips) {
  for (const auto& [view, goes_out, hop, cost] : flips) {
    if (goes_out) {
      for (const CoreHop& way : {hop, hop.reversed()}) {
        if (distances_[way.head] + cost == distances_[way.tail]) {
          suspects_.push_back(way.tail);
        }
      }
      is_dead_[link_of(hop.arc)] = 1;
    }
  }
  for (const std::uint32_t node : strand_suspects()) {
    RouteCost least = kUnreachable;
    for (const CoreGraph::Edge& edge : core_.edges(node)) {
      least = is_dead(edge.arc) ? least : std::min(least, distances_[edge.head] + edge.cost);
    }
    offer(node, least);
  }
  for (const auto& [view, goes_out, hop, cost] : flips) {
    if (!goes_out) {
      is_dead_[link_of(hop.arc)] = 0;
      offer(hop.tail, distances_[hop.head] + cost);
      offer(hop.head, distances_[hop.tail] + cost);
    }
  }
  settle();
}

const std::vector<std::uint32_t>& CoreDetours::strand_suspects() {
  stranded_.clear();
  while (!suspects_.empty()) {
    const std::uint32_t node = suspects_.back();
    suspects_.pop_back();
    touch(node);
    const auto is_way_on = [&](const CoreGraph::Edge& edge) { return is_best(node, edge); };
    if (distances_[node] == kUnreachable || std::ranges::any_of(core_.edges(node), is_way_on)) {
      continue;
    }
    const RouteCost lost = std::exchange(distances_[node], kUnreachable);
    stranded_.push_back(node);
    for (const CoreGraph::Edge& edge : core_.edges(node)) {
      if (distances_[edge.head] == lost + edge.cost && !is_dead(edge.arc)) {
        suspects_.push_back(edge.head);
      }
    }
  }
  return stranded_;
}

void CoreDetours::offer(std::uint32_t node, RouteCost distance) {
  if (distance <= distances_[node]) {
    touch(node);  // An equal way is one more next hop.
  }
  if (distance < distances_[node]) {
    distances_[node] = distance;
    waiting_.emplace(distance, node);
  }
}

/// Dijkstra's search, from the nodes that wait. Links cost the same both ways.
void CoreDetours::settle() {
  while (!waiting_.empty()) {
    const auto [distance, node] = waiting_.top();
    waiting_.pop();
    if (distance != distances_[node]) {
      continue;
    }
    for (const CoreGraph::Edge& edge : core_.edges(node)) {
      if (distance + edge.cost <= distances_[edge.head] && !is_dead(edge.arc)) {
        offer(edge.head, distance + edge.cost);
      }
    }
  }
}

void CoreDetours::touch(std::uint32_t node) {
  if (std::exchange(is_touched_[node], 1) == 0) {
    touched_.push_back(node);
  }
}

void CoreDetours::store_turns(std::uint32_t view) {
  for (const std::uint32_t node : touched_) {
    is_touched_[node] = 0;
    const std::size_t first = arcs_.size();
    for (const CoreGraph::Edge& edge : core_.edges(node)) {
      if (is_best(node, edge)) {
        arcs_.push_back(edge.arc);
      }
    }
    turns_[node].push_back({view, static_cast<std::uint32_t>(arcs_.size() - first), first});
  }
  touched_.clear();
}

std::vector<CoreDetours::Turn> CoreDetours::turns(std::uint32_t node) {
  usual_arcs_.clear();
  for (const CoreGraph::Edge& edge : core_.edges(node)) {
    if (usual_distances_[edge.head] + edge.cost == usual_distances_[node]) {
      usual_arcs_.push_back(edge.arc);
    }
  }
  std::vector<Turn> all{{0, usual_arcs_}};
  all.reserve(turns_[node].size() + 1);
  for (const auto& [view, arc_count, first_arc] : turns_[node]) {
    all.push_back({view, std::span(arcs_).subspan(first_arc, arc_count)});
  }
  return all;
}

}  // namespace fedsim
