#pragma once

#include <cstddef>
#include <memory>
#include <string>
#include <vector>

#include "scenarios/model/routing/router_config.hpp"
#include "scenarios/model/scenario.hpp"
#include "scenarios/relationships/address_pool.hpp"
#include "scenarios/relationships/as_relationships.hpp"

namespace fedsim {

/// An AS with more routers has two route reflectors.
inline constexpr std::size_t kLargestFullMesh = 32;

/// By NodeId, while they may still change.
using OpenRouterConfigs = std::vector<std::shared_ptr<RouterConfig>>;

struct AsRouterRules {
  /// Without them, all routes are exported and the shortest path wins.
  const AsRelationships* relationships = nullptr;
  bool has_stub_defaults = false;
};

[[nodiscard]] inline bool is_as_router(const NodeSpec& node) {
  return node.as_number != 0 && !node.is_host;
}

/// Makes up the configuration of each AS router: addresses, link-state routing and iBGP inside its
/// AS, and eBGP on the links to others. Other nodes get null. Throws InputError, without a place.
[[nodiscard]] OpenRouterConfigs configure_as_routers(const Scenario& scenario,
                                                     const AsRouterRules& rules, AddressPool& pool,
                                                     std::vector<std::string>& notes);

}  // namespace fedsim
