#pragma once

#include <string>
#include <vector>

#include "common/ids.hpp"

namespace fedsim {

/// The domain of every node. No domain is empty.
struct Partition {
  std::vector<DomainId> domain_of_node;
  std::vector<std::string> names;

  [[nodiscard]] std::size_t domain_count() const { return names.size(); }
  [[nodiscard]] DomainId domain_of(NodeId node) const { return domain_of_node[index(node)]; }
};

}  // namespace fedsim
