#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "coordinator/partition/load/by_period.hpp"

namespace fedsim {

/// The part of each vertex or node, from 0.
using Parts = std::vector<std::uint32_t>;

/// An undirected graph to be cut: vertices have work in each phase, and edges a cost of cutting.
class WorkGraph {
 public:
  struct Join {
    std::uint32_t a = 0;
    std::uint32_t b = 0;
    double cost = 0;
  };
  struct Edge {
    std::uint32_t to = 0;
    double cost = 0;
  };

  /// Drops loops, and makes one edge of all joins between the same vertices.
  WorkGraph(std::vector<ByPeriod> work, std::span<const Join> joins);

  [[nodiscard]] std::uint32_t size() const { return static_cast<std::uint32_t>(work_.size()); }
  [[nodiscard]] const ByPeriod& work(std::uint32_t vertex) const { return work_[vertex]; }
  [[nodiscard]] std::span<const ByPeriod> work() const { return work_; }
  [[nodiscard]] std::span<const Edge> edges(std::uint32_t vertex) const {
    return {edges_.data() + edge_starts_[vertex], edges_.data() + edge_starts_[vertex + 1]};
  }
  [[nodiscard]] const ByPeriod& total_work() const { return total_work_; }
  /// Counts each edge once.
  [[nodiscard]] double total_cost() const { return total_cost_; }

 private:
  void merge_repeated_edges();

  std::vector<ByPeriod> work_;
  std::vector<std::uint32_t> edge_starts_;
  std::vector<Edge> edges_;
  ByPeriod total_work_;
  double total_cost_ = 0;
};

/// The work in each part.
[[nodiscard]] std::vector<ByPeriod> work_by_part(std::span<const ByPeriod> work, const Parts& parts,
                                                 std::size_t part_count);

/// In each phase, the largest of the parts' loads, each divided by its share.
[[nodiscard]] ByPeriod slowest_load(std::span<const ByPeriod> loads,
                                    std::span<const double> shares);

/// The part of each member of some groups, from the parts of the groups.
[[nodiscard]] Parts parts_of_members(std::span<const std::uint32_t> group_of_member,
                                     const Parts& parts_of_groups);

}  // namespace fedsim
