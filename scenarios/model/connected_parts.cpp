#include "scenarios/model/connected_parts.hpp"

#include <algorithm>
#include <boost/pending/disjoint_sets.hpp>

namespace fedsim {

ConnectedParts::ConnectedParts(std::size_t node_count, std::span<const LinkSpec> links) {
  boost::disjoint_sets_with_storage<> sets(node_count);
  for (const LinkSpec& link : links) {
    sets.union_set(std::size_t{index(link.a)}, std::size_t{index(link.b)});
  }
  std::vector<std::size_t> first_of_set(node_count, node_count);
  for (std::size_t node = 0; node < node_count; ++node) {
    std::size_t& first = first_of_set[sets.find_set(node)];
    first = std::min(first, node);
    count_ += first == node ? 1 : 0;
    first_nodes_.push_back(id_at<NodeId>(first));
  }
}

}  // namespace fedsim
