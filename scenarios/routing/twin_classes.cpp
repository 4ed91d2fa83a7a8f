#include "scenarios/routing/twin_classes.hpp"

#include <algorithm>
#include <numeric>
#include <tuple>
#include <utility>

namespace fedsim {
namespace {

std::pair<RouteCost, std::uint32_t> cost_and_head(const CoreGraph::Edge& edge) {
  return {edge.cost, edge.head};
}

/// The edges with this key, among edges that are in order of their keys.
std::span<const CoreGraph::Edge> edges_with(std::span<const CoreGraph::Edge> edges, auto key,
                                            auto key_of) {
  return {std::ranges::lower_bound(edges, key, {}, key_of),
          std::ranges::upper_bound(edges, key, {}, key_of)};
}

/// The lowest-numbered twin of each node, or the node itself. Edges are in order of cost and head.
std::vector<std::uint32_t> first_twins(const CoreGraph& core) {
  // Twins get the same fingerprint. Should another node come between, they merely stay apart.
  constexpr std::uint64_t kOddMultiplier = 0x9e3779b97f4a7c15;
  std::vector<std::pair<std::uint64_t, std::uint32_t>> fingerprints;
  fingerprints.reserve(core.size());
  for (std::uint32_t node = 0; node < core.size(); ++node) {
    std::uint64_t fingerprint = 0;
    for (const CoreGraph::Edge& edge : core.edges(node)) {
      fingerprint = ((fingerprint + edge.cost) * kOddMultiplier) ^ edge.head;
    }
    fingerprints.emplace_back(fingerprint, node);
  }
  std::ranges::sort(fingerprints);
  std::vector<std::uint32_t> first(core.size());
  std::iota(first.begin(), first.end(), 0);
  for (std::size_t at = 1; at < fingerprints.size(); ++at) {
    const auto [earlier_fingerprint, earlier] = fingerprints[at - 1];
    const auto [fingerprint, node] = fingerprints[at];
    if (fingerprint == earlier_fingerprint &&
        std::ranges::equal(core.edges(earlier), core.edges(node), {}, cost_and_head,
                           cost_and_head)) {
      first[node] = first[earlier];
    }
  }
  return first;
}

/// All nodes, breadth first. Numbered like this, the nodes of a search lie close in memory.
std::vector<std::uint32_t> breadth_first_order(const CoreGraph& core) {
  std::vector<std::uint32_t> order;
  std::vector<bool> listed(core.size());
  const auto list = [&](std::uint32_t node) {
    if (!listed[node]) {
      listed[node] = true;
      order.push_back(node);
    }
  };
  for (std::uint32_t start = 0, next = 0; start < core.size(); ++start) {
    for (list(start); next < order.size(); ++next) {
      for (const CoreGraph::Edge& edge : core.edges(order[next])) {
        list(edge.head);
      }
    }
  }
  return order;
}

}  // namespace

TwinClasses::TwinClasses(CoreGraph core) : core_(std::move(core)) {
  for (std::uint32_t node = 0; node < core_.size(); ++node) {
    std::ranges::sort(core_.edges(node), {}, cost_and_head);
  }
  classify();
  merge();
  for (std::uint32_t node = 0; node < core_.size(); ++node) {
    std::ranges::sort(core_.edges(node), {}, [this](const CoreGraph::Edge& edge) {
      return std::tuple(class_of_[edge.head], edge.cost, edge.head);
    });
  }
}

void TwinClasses::classify() {
  const std::vector<std::uint32_t> first = first_twins(core_);
  class_of_.resize(core_.size());
  for (const std::uint32_t node : breadth_first_order(core_)) {
    if (first[node] == node) {
      class_of_[node] = static_cast<std::uint32_t>(members_.size());
      members_.push_back({.first = node});
    }
  }
  for (std::uint32_t node = 0; node < core_.size(); ++node) {
    class_of_[node] = class_of_[first[node]];
    ++members_[class_of_[node]].count;
  }
}

void TwinClasses::merge() {
  merged_.all_edges.reserve(core_.all_edges.size());
  for (const Members& members : members_) {
    for (const auto& [cost, head, arc] : core_.edges(members.first)) {
      if (members_[class_of_[head]].first == head) {
        merged_.all_edges.push_back({cost, class_of_[head], arc});
      }
    }
    merged_.edge_starts.push_back(static_cast<std::uint32_t>(merged_.all_edges.size()));
  }
}

std::vector<CoreHop> TwinClasses::hops_within(std::uint32_t twin_class) const {
  const auto edges = merged_.edges(twin_class);
  std::vector<CoreHop> hops;
  for (const CoreGraph::Edge& edge : edges) {
    if (edge.cost == edges.front().cost) {
      const CoreHop out{twin_class, edge.arc, edge.head};
      hops.insert(hops.end(), {out, out.reversed()});
    }
  }
  return hops;
}

void TwinClasses::expand(const CoreHop& class_hop, std::uint32_t node, std::uint32_t end,
                         std::vector<CoreHop>& hops) const {
  const Members& heads = members_[class_hop.head];
  if (heads.count == 1 && members_[class_hop.tail].count == 1) {
    hops.push_back({node, class_hop.arc, heads.first});
    return;
  }
  auto edges = edges_with(core_.edges(node), class_hop.head,
                          [this](const CoreGraph::Edge& edge) { return class_of_[edge.head]; });
  edges = edges_with(edges, edges.front().cost, &CoreGraph::Edge::cost);
  if (class_hop.head == class_of_[end]) {
    edges = edges_with(edges, end, &CoreGraph::Edge::head);
  }
  for (const CoreGraph::Edge& edge : edges) {
    hops.push_back({node, edge.arc, edge.head});
  }
}

}  // namespace fedsim
