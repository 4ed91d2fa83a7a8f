#pragma once

#include <array>
#include <memory>

#include "scenarios/model/routing/neighbor_config.hpp"
#include "scenarios/model/routing/policy.hpp"

namespace fedsim {

/// The route maps and the kinds of neighbour that all made-up routers share.
struct RelationshipPolicy {
  using Settings = std::shared_ptr<const NeighborSettings>;

  std::shared_ptr<const Policy> policy;
  std::array<Settings, 3> by_role;  // Of an external neighbour, in the order of AsRole.
  Settings stub_with_default;       // A customer that gets a default route, and nothing else.
  Settings internal;
  Settings reflector_client;
};

/// Prefers customers to peers to providers, and exports no route into a valley (Gao and Rexford).
[[nodiscard]] RelationshipPolicy valley_free_policy();
/// Has no route maps: all is exported, and the shortest AS path wins.
[[nodiscard]] RelationshipPolicy shortest_path_policy();

}  // namespace fedsim
