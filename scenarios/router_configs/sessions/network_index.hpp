#pragma once

#include <cstddef>
#include <cstdint>
#include <span>
#include <utility>
#include <vector>

#include "scenarios/model/routing/router_config.hpp"

namespace fedsim {

/// Who has which address, and who is next to whom.
class NetworkIndex {
 public:
  /// The routers are by NodeId.
  explicit NetworkIndex(std::span<const RouterConfig* const> routers);

  /// Several routers may have one address on their loopbacks.
  [[nodiscard]] std::vector<NodeId> owners(Address address) const;
  [[nodiscard]] bool owns(NodeId router, Address address) const;
  [[nodiscard]] bool is_within(NodeId from, NodeId to, std::size_t hops) const;

 private:
  std::vector<std::pair<Address, NodeId>> owners_;   // In order.
  std::vector<std::pair<NodeId, NodeId>> adjacent_;  // In order.
};

}  // namespace fedsim
