#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "scenarios/routing/core_graph.hpp"

namespace fedsim {

/// Twins are nodes with the same neighbours at the same costs, such as the edge switches of a pod.
/// They are equally far from every other node, so a search needs only one of each class.
class TwinClasses {
 public:
  explicit TwinClasses(CoreGraph core);

  [[nodiscard]] std::uint32_t class_of(std::uint32_t node) const { return class_of_[node]; }
  [[nodiscard]] std::size_t count() const { return merged_.size(); }
  /// A node for each class, with its edges cheapest first.
  [[nodiscard]] const CoreGraph& merged() const { return merged_; }

  /// The hops between classes of all shortest paths from a node of a class to one of its twins.
  [[nodiscard]] std::vector<CoreHop> hops_within(std::uint32_t twin_class) const;
  /// Appends the hops that `class_hop` stands for at `node`, on a shortest path to `end`.
  void expand(const CoreHop& class_hop, std::uint32_t node, std::uint32_t end,
              std::vector<CoreHop>& hops) const;

 private:
  struct Members {
    std::uint32_t first = 0;
    std::uint32_t count = 0;
  };

  void classify();
  void merge();

  CoreGraph core_;  // A node's edges are in order of class, cost and head.
  std::vector<std::uint32_t> class_of_;
  std::vector<Members> members_;
  CoreGraph merged_;
};

}  // namespace fedsim
