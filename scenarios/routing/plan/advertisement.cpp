#include "scenarios/routing/plan/advertisement.hpp"

#include <algorithm>
#include <set>
#include <utility>

#include "scenarios/routing/plan/external_metric.hpp"

namespace fedsim {
namespace {

constexpr std::uint32_t kIgpDefaultRouteMetric = 1;

/// Those that are black holes, or whose gateway lies in a working subnet or in another such route.
/// A default route is not among them: OSPF never redistributes one, and it leads to no gateway.
std::vector<StaticRoute> usable_static_routes(const RouterConfig& config,
                                              const std::vector<Interface>& working) {
  std::set<Prefix> reachable;
  for (const Interface& interface : working) {
    reachable.insert(interface.subnet());
  }
  const auto is_usable = [&](const StaticRoute& route) {
    for (unsigned length = 1; length <= Prefix::kHostLength; ++length) {
      if (route.gateway == Address{} || reachable.contains(Prefix::around(route.gateway, length))) {
        return route.prefix.length > 0;
      }
    }
    return false;
  };
  std::vector<StaticRoute> usable;
  for (std::size_t known = SIZE_MAX; std::exchange(known, reachable.size()) != reachable.size();) {
    usable.clear();
    for (const StaticRoute& route : config.static_routes) {
      if (is_usable(route)) {
        usable.push_back(route);
        reachable.insert(route.prefix);
      }
    }
  }
  return usable;
}

/// The routes of one source that the router has, and does not announce as internal ones.
std::vector<StaticRoute> routes_to_redistribute(RouteSource source, const RouterConfig& config,
                                                const std::vector<Interface>& working) {
  std::vector<StaticRoute> routes;
  if (source == RouteSource::kConnected) {
    for (const Interface& interface : working) {
      if (!interface.is_in_igp) {
        routes.push_back({.prefix = interface.subnet()});
      }
    }
  } else if (source == RouteSource::kStatic) {
    routes = usable_static_routes(config, working);
  }
  return routes;
}

}  // namespace

bool wants_adjacency(const Interface& interface) {
  return interface.arc != kNoArc && interface.is_in_igp && !interface.is_passive;
}

Advertisement advertise(const LocalState& state) {
  const RouterConfig& config = *state.config;
  std::vector<Interface> working = config.interfaces;
  std::erase_if(working, [&](const Interface& interface) {
    return interface.is_shut_down || std::ranges::binary_search(state.dead_arcs, interface.arc);
  });
  Advertisement said;
  for (const Interface& interface : working) {
    // A cost of zero would let equal paths run in circles.
    const std::uint32_t cost = std::max<std::uint32_t>(1, interface.igp_cost);
    if (wants_adjacency(interface)) {
      said.links.push_back({interface.arc, cost});
    }
    if (interface.is_in_igp && interface.is_loopback) {
      said.networks.push_back({.prefix = {interface.address, Prefix::kHostLength}});
    } else if (interface.is_in_igp) {
      said.networks.push_back({.prefix = interface.subnet(), .cost = cost});
    }
  }
  for (const Redistribution& rule : config.into_igp) {
    for (const StaticRoute& route : routes_to_redistribute(rule.source, config, working)) {
      if (const auto metric = external_metric(route, rule, *config.policy)) {
        said.networks.push_back({route.prefix, true, *metric});
      }
    }
  }
  if (config.offers_igp_default) {
    said.networks.push_back({Prefix{}, true, kIgpDefaultRouteMetric});
  }
  std::sort(said.links.begin(), said.links.end());
  std::sort(said.networks.begin(), said.networks.end());
  said.networks.erase(std::unique(said.networks.begin(), said.networks.end()), said.networks.end());
  return said;
}

}  // namespace fedsim
