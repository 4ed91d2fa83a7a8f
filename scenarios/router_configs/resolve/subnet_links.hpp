#pragma once

#include <span>
#include <string>
#include <vector>

#include "scenarios/router_configs/parse/router_draft.hpp"
#include "scenarios/router_configs/resolve/configured_link.hpp"

namespace fedsim {

struct SubnetLinks {
  std::vector<ConfiguredLink> links;
  /// By router, in the order of its draft. Only addresses and arcs are filled in, and `is_passive`
  /// where the two ends could form no adjacency.
  std::vector<std::vector<Interface>> interfaces;
};

/// Links every two routers that find each other's address in a subnet of their own. Throws
/// InputError.
[[nodiscard]] SubnetLinks link_by_subnets(const RouterDrafts& routers,
                                          std::span<const std::string> names, ConfigNotes& notes);

}  // namespace fedsim
