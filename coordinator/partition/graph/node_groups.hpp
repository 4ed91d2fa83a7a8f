#pragma once

#include <algorithm>
#include <cstdint>
#include <numeric>
#include <vector>

#include "common/ids.hpp"

namespace fedsim {

/// Sets of nodes that stay together. At first each node is alone.
class NodeGroups {
 public:
  explicit NodeGroups(std::size_t node_count) : parents_(node_count), count_(node_count) {
    std::iota(parents_.begin(), parents_.end(), 0);
  }

  [[nodiscard]] std::size_t count() const { return count_; }

  /// The first node of the node's group.
  [[nodiscard]] std::uint32_t leader(NodeId node) {
    std::uint32_t at = index(node);
    while (parents_[at] != at) {
      parents_[at] = parents_[parents_[at]];
      at = parents_[at];
    }
    return at;
  }

  void join(NodeId a, NodeId b) {
    const std::uint32_t one = leader(a);
    const std::uint32_t other = leader(b);
    if (one != other) {
      parents_[std::max(one, other)] = std::min(one, other);
      --count_;
    }
  }

  /// The group of each node, counted from 0 in order of first appearance.
  [[nodiscard]] std::vector<std::uint32_t> numbered() const {
    std::vector<std::uint32_t> numbers(parents_.size());
    std::uint32_t next = 0;
    for (std::size_t node = 0; node < parents_.size(); ++node) {
      numbers[node] = parents_[node] == node ? next++ : numbers[parents_[node]];
    }
    return numbers;
  }

 private:
  std::vector<std::uint32_t> parents_;  // None comes after its child.
  std::size_t count_;
};

}  // namespace fedsim
