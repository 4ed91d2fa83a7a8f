#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "common/ids.hpp"

namespace fedsim {

/// Link weights as whole numbers, so that a path costs the same in whatever order it is added up.
/// They are even, so that the middle of a link is at a whole distance too.
using RouteCost = std::uint64_t;
inline constexpr RouteCost kUnreachable = RouteCost{1} << 62;

/// An arc between two nodes of a CoreGraph.
struct CoreHop {
  std::uint32_t tail = 0;
  ArcId arc{};
  std::uint32_t head = 0;

  [[nodiscard]] CoreHop reversed() const { return {head, opposite(arc), tail}; }
  friend bool operator==(const CoreHop&, const CoreHop&) = default;
};

/// The part of a network in which paths are searched. Its nodes have numbers of their own, from 0.
struct CoreGraph {
  struct Edge {
    RouteCost cost = 0;
    std::uint32_t head = 0;
    ArcId arc{};
  };

  std::vector<std::uint32_t> edge_starts{0};
  std::vector<Edge> all_edges;

  [[nodiscard]] std::size_t size() const { return edge_starts.size() - 1; }
  [[nodiscard]] std::span<const Edge> edges(std::uint32_t node) const {
    return {all_edges.data() + edge_starts[node], all_edges.data() + edge_starts[node + 1]};
  }
  [[nodiscard]] std::span<Edge> edges(std::uint32_t node) {
    return {all_edges.data() + edge_starts[node], all_edges.data() + edge_starts[node + 1]};
  }
};

}  // namespace fedsim
