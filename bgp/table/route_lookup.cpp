#include "bgp/table/route_lookup.hpp"

#include <algorithm>

namespace fedsim {
namespace {

constexpr unsigned kLinkStateDistance = 110;
constexpr unsigned kAggregateDistance = 200;
constexpr unsigned kUnusableDistance = 255;
/// Routes that all resolve over each other would otherwise take exponential time.
constexpr int kMostRecursiveLookups = 64;

}  // namespace

bool RouteLookup::Recursion::includes(Prefix prefix) const {
  const Level* level = innermost;
  while (level != nullptr && level->prefix != prefix) {
    level = level->outer;
  }
  return level != nullptr;
}

bool RouteLookup::is_up(ArcId arc) const {
  return !std::ranges::binary_search(interior_.failed_arcs, arc) && !setup_.is_shut_down(arc);
}

bool RouteLookup::is_up(const Interface& interface) const {
  return !interface.is_shut_down &&
         !std::ranges::binary_search(interior_.failed_arcs, interface.arc);
}

bool RouteLookup::leads_straight_to_neighbor(const BgpPath& path) const {
  const NeighborConfig& neighbor = setup_.neighbor(path.from);
  return neighbor.arc != kNoArc && path.next_hop == neighbor.address && is_up(neighbor.arc);
}

ArcId RouteLookup::arc_to_host(Address address) const {
  if (setup_.owns(address)) {
    return kEndsHere;
  }
  for (const std::uint32_t place : setup_.interfaces_facing(address)) {
    const Interface& interface = setup_.config().interfaces[place];
    if (interface.arc != kNoArc && is_up(interface)) {
      return interface.arc;
    }
  }
  return kNoArc;
}

std::optional<SelectedRoute> RouteLookup::select(Prefix prefix) const {
  Recursion recursion;
  return select(prefix, recursion);
}

HopResolution RouteLookup::resolve(Address address) const {
  Recursion recursion;
  return resolve(address, recursion);
}

ArcId RouteLookup::forwarding_arc(Prefix prefix) const {
  if (prefix.length == Prefix::kHostLength) {
    if (const ArcId arc = arc_to_host(prefix.network); arc != kNoArc) {
      return arc;
    }
  }
  const std::optional<SelectedRoute> route = select(prefix);
  return route ? route->arc : kNoArc;
}

std::optional<SelectedRoute> RouteLookup::select(Prefix prefix, Recursion& recursion) const {
  const RouterConfig& config = setup_.config();
  for (const std::uint32_t place : setup_.interfaces_on(prefix)) {
    if (is_up(config.interfaces[place])) {
      return SelectedRoute{};
    }
  }
  std::optional<SelectedRoute> selected;
  unsigned least = kUnusableDistance;
  const auto offer = [&](unsigned distance, const SelectedRoute& route) {
    if (distance < least && route.arc != kNoArc) {
      least = distance;
      selected = route;
    }
  };
  for (const std::uint32_t place : setup_.static_routes_to(prefix)) {
    const StaticRoute& route = config.static_routes[place];
    const ArcId arc =
        route.gateway == Address{} ? kEndsHere : arc_to_gateway(prefix, route.gateway, recursion);
    offer(route.distance, {RouteSource::kStatic, arc, 0, route.gateway, route.tag});
  }
  // A link-state route over a failed link stays until the protocol replaces it.
  if (const IgpWay* const way = interior_.igp_routes.find(prefix)) {
    offer(kLinkStateDistance, {RouteSource::kIgp, way->arc, way->cost});
  }
  const RibEntry* const entry = rib_.find(prefix);
  const BgpPath* const best = entry != nullptr ? entry->best() : nullptr;
  if (best != nullptr && distance_of(*best) < least) {
    offer(distance_of(*best), {RouteSource::kBgp, arc_of_path(prefix, *best, recursion),
                               best->attributes->med.value_or(0), best->next_hop});
  }
  return selected;
}

HopResolution RouteLookup::resolve(Address address, Recursion& recursion) const {
  if (const ArcId arc = arc_to_host(address); arc != kNoArc) {
    return {.arc = arc, .is_connected = true};
  }
  const int shortest = setup_.config().resolves_by_default_route ? 0 : 1;
  for (int length = Prefix::kHostLength; length >= shortest; --length) {
    const Prefix prefix = Prefix::around(address, length);
    if (recursion.includes(prefix)) {
      continue;
    }
    const std::optional<SelectedRoute> route = select(prefix, recursion);
    // A route to its own next hop would only stand in for the one that it depends on.
    if (route && route->gateway != address) {
      return {route->arc, route->metric, route->source == RouteSource::kConnected};
    }
  }
  return {};
}

ArcId RouteLookup::arc_to_gateway(Prefix prefix, Address gateway, Recursion& recursion) const {
  if (++recursion.steps > kMostRecursiveLookups) {
    return kNoArc;
  }
  Recursion inner = recursion;
  const Recursion::Level level{prefix, recursion.innermost};
  inner.innermost = &level;
  const ArcId arc = resolve(gateway, inner).arc;
  recursion.steps = inner.steps;
  return arc;
}

ArcId RouteLookup::arc_of_path(Prefix prefix, const BgpPath& path, Recursion& recursion) const {
  if (path.is_own() || setup_.neighbor(path.from).is_replayed) {
    return kEndsHere;
  }
  return leads_straight_to_neighbor(path) ? setup_.neighbor(path.from).arc
                                          : arc_to_gateway(prefix, path.next_hop, recursion);
}

unsigned RouteLookup::distance_of(const BgpPath& path) const {
  if (path.is_own()) {
    return path.from == BgpPath::kAggregate ? kAggregateDistance : kUnusableDistance;
  }
  return setup_.group_of(path.from).kind == PeerKind::kExternal ? setup_.config().external_distance
                                                                : setup_.config().internal_distance;
}

}  // namespace fedsim
