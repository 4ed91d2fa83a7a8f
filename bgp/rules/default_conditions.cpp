#include "bgp/rules/default_conditions.hpp"

#include <utility>

#include "bgp/rules/export_rules.hpp"
#include "bgp/rules/own_routes.hpp"

namespace fedsim {

void DefaultConditions::review(const RouterSetup& setup, Prefix prefix, const RibEntry& entry) {
  for (std::uint32_t group = 0; group < setup.groups().size(); ++group) {
    const LinkedRouteMap* const map = setup.groups()[group].default_route_map;
    if (map == nullptr) {
      continue;
    }
    for (const LinkedRouteMap::Clause& clause : map->clauses) {
      witnesses_.erase({group, clause.text->sequence, prefix});
    }
    for (const BgpPath& path : entry.paths) {
      PolicyRoute scratch;
      if (const auto sequence =
              run_route_map(*map, to_policy_route(setup, prefix, path), scratch)) {
        witnesses_.insert({group, *sequence, prefix});
      }
    }
  }
}

GroupAdvert DefaultConditions::advert(const RouterSetup& setup, const BgpRib& rib,
                                      std::uint32_t group) const {
  const NeighborGroup& neighbors = setup.groups()[group];
  if (neighbors.default_route_map == nullptr) {
    return export_default_route(setup, neighbors, blank_own_route(setup, {}));
  }
  const auto witness = witnesses_.lower_bound({group, 0, {}});
  if (witness == witnesses_.end() || witness->group != group) {
    return {};
  }
  for (const BgpPath& path : rib.find(witness->prefix)->paths) {
    PolicyRoute route = blank_own_route(setup, {});
    if (run_route_map(*neighbors.default_route_map, to_policy_route(setup, witness->prefix, path),
                      route) == witness->sequence) {
      return export_default_route(setup, neighbors, std::move(route));
    }
  }
  return {};
}

}  // namespace fedsim
