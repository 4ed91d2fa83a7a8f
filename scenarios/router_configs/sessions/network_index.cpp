#include "scenarios/router_configs/sessions/network_index.hpp"

#include <algorithm>
#include <set>

namespace fedsim {

NetworkIndex::NetworkIndex(std::span<const RouterConfig* const> routers) {
  std::vector<std::pair<ArcId, NodeId>> tails;
  for (std::size_t router = 0; router < routers.size(); ++router) {
    for (const Interface& interface : routers[router]->interfaces) {
      owners_.emplace_back(interface.address, id_at<NodeId>(router));
      if (interface.arc != kNoArc) {
        tails.emplace_back(interface.arc, id_at<NodeId>(router));
      }
    }
  }
  std::ranges::sort(owners_);
  owners_.erase(std::unique(owners_.begin(), owners_.end()), owners_.end());
  std::ranges::sort(tails);
  for (std::size_t next = 1; next < tails.size(); ++next) {
    if (tails[next].first == opposite(tails[next - 1].first)) {
      adjacent_.emplace_back(tails[next].second, tails[next - 1].second);
      adjacent_.emplace_back(tails[next - 1].second, tails[next].second);
    }
  }
  std::ranges::sort(adjacent_);
}

std::vector<NodeId> NetworkIndex::owners(Address address) const {
  std::vector<NodeId> routers;
  for (auto owner = std::ranges::lower_bound(owners_, std::pair(address, NodeId{}));
       owner != owners_.end() && owner->first == address; ++owner) {
    routers.push_back(owner->second);
  }
  return routers;
}

bool NetworkIndex::owns(NodeId router, Address address) const {
  return std::ranges::binary_search(owners_, std::pair(address, router));
}

bool NetworkIndex::is_within(NodeId from, NodeId to, std::size_t hops) const {
  std::set<NodeId> seen{from};
  std::vector<NodeId> edge{from};
  for (; hops > 0 && !edge.empty(); --hops) {
    std::vector<NodeId> further;
    for (const NodeId node : edge) {
      if (std::ranges::binary_search(adjacent_, std::pair(node, to))) {
        return true;
      }
      for (auto link = std::ranges::lower_bound(adjacent_, std::pair(node, NodeId{}));
           link != adjacent_.end() && link->first == node; ++link) {
        if (seen.insert(link->second).second) {
          further.push_back(link->second);
        }
      }
    }
    edge = std::move(further);
  }
  return false;
}

}  // namespace fedsim
