#pragma once

#include <cstdint>
#include <optional>

#include "bgp/policy/linked_policy.hpp"

namespace fedsim {

/// A route as a route map sees it.
struct PolicyRoute {
  enum class NextHop : std::uint8_t { kUntouched, kSet, kPeerAddress, kUnchanged };

  Prefix prefix;
  PathAttributes attributes;
  std::uint32_t weight = 0;
  Address peer{};  // Where it comes from or goes to; none as the router originates it.
  RouteSource source = RouteSource::kBgp;
  std::uint32_t tag = 0;
  // What FRR's maps read where the attribute is missing.
  std::uint32_t unset_local_preference = 0;
  std::uint32_t unset_med = 0;
  NextHop next_hop = NextHop::kUntouched;  // What a map has asked for.
};

/// Matches one route and changes another, which may be the same. Returns the sequence of the first
/// clause that matched, if the map permits the route.
std::optional<std::uint32_t> run_route_map(const LinkedRouteMap& map, const PolicyRoute& matched,
                                           PolicyRoute& changed);

/// With no map, the route passes.
[[nodiscard]] inline bool passes_route_map(const LinkedRouteMap* map, PolicyRoute& route) {
  return map == nullptr || run_route_map(*map, route, route).has_value();
}

}  // namespace fedsim
