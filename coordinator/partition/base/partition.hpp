#pragma once

#include <string>
#include <vector>

#include "common/ids.hpp"

namespace fedsim {

/// The domain of every node. No domain is empty, except for areas of a radio field.
struct Partition {
  std::vector<DomainId> domain_of_node;
  std::vector<std::string> names;
  /// As the user asked, so that a later cut can heed them too.
  std::vector<double> machine_weights;
  bool keeps_as_whole = false;

  [[nodiscard]] std::size_t domain_count() const { return names.size(); }
  [[nodiscard]] DomainId domain_of(NodeId node) const { return domain_of_node[index(node)]; }
};

}  // namespace fedsim
