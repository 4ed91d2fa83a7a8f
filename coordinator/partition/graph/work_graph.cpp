#include "coordinator/partition/graph/work_graph.hpp"

#include <algorithm>
#include <numeric>
#include <utility>

namespace fedsim {

WorkGraph::WorkGraph(std::vector<ByPeriod> work, std::span<const Join> joins)
    : work_(std::move(work)),
      edge_starts_(work_.size() + 1),
      total_work_(std::accumulate(work_.begin(), work_.end(), ByPeriod{})) {
  for (const Join& join : joins) {
    if (join.a != join.b) {
      ++edge_starts_[join.a];
      ++edge_starts_[join.b];
      total_cost_ += join.cost;
    }
  }
  std::partial_sum(edge_starts_.begin(), edge_starts_.end(), edge_starts_.begin());
  edges_.resize(edge_starts_.back());
  for (const Join& join : joins) {
    if (join.a != join.b) {
      edges_[--edge_starts_[join.a]] = {join.b, join.cost};
      edges_[--edge_starts_[join.b]] = {join.a, join.cost};
    }
  }
  merge_repeated_edges();
}

/// Costs add up in the same order at both ends, so that the graph stays exactly symmetric.
void WorkGraph::merge_repeated_edges() {
  std::vector<std::uint32_t> end_of_last_edge_to(size());
  std::uint32_t kept = 0;
  for (std::uint32_t vertex = 0; vertex < size(); ++vertex) {
    const std::span<const Edge> unmerged = edges(vertex);
    edge_starts_[vertex] = kept;
    for (const Edge edge : unmerged) {
      std::uint32_t& end = end_of_last_edge_to[edge.to];
      if (end > edge_starts_[vertex]) {
        edges_[end - 1].cost += edge.cost;
      } else {
        edges_[kept] = edge;
        end = ++kept;
      }
    }
  }
  edge_starts_.back() = kept;
  edges_.resize(kept);
}

std::vector<ByPeriod> work_by_part(std::span<const ByPeriod> work, const Parts& parts,
                                   std::size_t part_count) {
  std::vector<ByPeriod> sums(part_count);
  for (std::size_t at = 0; at < work.size(); ++at) {
    sums[parts[at]] += work[at];
  }
  return sums;
}

ByPeriod slowest_load(std::span<const ByPeriod> loads, std::span<const double> shares) {
  ByPeriod slowest;
  for (std::size_t part = 0; part < loads.size(); ++part) {
    slowest.raise_to(loads[part] * (1 / shares[part]));
  }
  return slowest;
}

Parts parts_of_members(std::span<const std::uint32_t> group_of_member,
                       const Parts& parts_of_groups) {
  Parts parts(group_of_member.size());
  std::ranges::transform(group_of_member, parts.begin(),
                         [&](std::uint32_t group) { return parts_of_groups[group]; });
  return parts;
}

}  // namespace fedsim
