#pragma once

#include <cstddef>
#include <span>
#include <vector>

#include "common/ids.hpp"
#include "scenarios/model/link_spec.hpp"

namespace fedsim {

/// Tells which nodes can reach each other.
class ConnectedParts {
 public:
  ConnectedParts(std::size_t node_count, std::span<const LinkSpec> links);

  /// A part is known by its first node.
  [[nodiscard]] NodeId part_of(NodeId node) const { return first_nodes_[index(node)]; }
  [[nodiscard]] std::size_t count() const { return count_; }

 private:
  std::vector<NodeId> first_nodes_;
  std::size_t count_ = 0;
};

}  // namespace fedsim
