#include "scenarios/router_configs/resolve/resolve_router.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <utility>

#include "common/text/printable.hpp"
#include "scenarios/router_configs/resolve/resolve_igp.hpp"
#include "scenarios/router_configs/resolve/resolve_policy.hpp"

namespace fedsim {
namespace {

void resolve_interfaces(const RouterDraft& router, std::vector<Interface>& entries) {
  std::map<Address, const InterfaceDraft*> drafts;
  for (const InterfaceDraft& interface : router.interfaces) {
    for (const auto& [own, place] : interface.addresses) {
      drafts[own.address] = &interface;
    }
  }
  for (Interface& entry : entries) {
    const auto draft = drafts.find(entry.address);
    if (draft == drafts.end()) {
      continue;
    }
    const InterfaceDraft& interface = *draft->second;
    entry.is_loopback = router.dialect.is_loopback(interface.name);
    entry.is_shut_down = interface.is_shut_down;
    if (const auto igp = igp_membership(router, interface, entry.address)) {
      entry.is_in_igp = true;
      entry.is_passive |= igp->is_passive;
      entry.igp_cost = igp->cost;
    }
  }
}

/// Unless one is stated, the highest address of a loopback, or else of any interface.
Address choose_router_id(const RouterDraft& router, const std::vector<Interface>& interfaces) {
  const Address of_ospf =
      router.bgp.plain.as_number == 0 ? router.igp(IgpKind::kOspf).router_id : Address{};
  for (const Address stated : {router.bgp.plain.router_id, of_ospf, router.router_id}) {
    if (stated != Address{}) {
      return stated;
    }
  }
  const auto best = std::ranges::max_element(interfaces, {}, [](const Interface& interface) {
    return std::tuple(!interface.is_shut_down, interface.is_loopback, interface.address);
  });
  return best == interfaces.end() ? Address{} : best->address;
}

/// A route out of an interface leads to the one router there, or ends if there is none.
std::optional<Address> gateway_behind(const InterfaceDraft& interface,
                                      const std::vector<Interface>& entries) {
  Address gateway{};
  for (const Interface& entry : entries) {
    if (!interface.addresses.empty() && entry.address == interface.addresses[0].first.address) {
      if (gateway != Address{}) {
        return std::nullopt;
      }
      gateway = entry.far_address;
    }
  }
  return gateway;
}

void resolve_static_routes(const RouterDraft& router, RouterConfig& config, ConfigNotes& notes) {
  for (const auto& [key, route] : router.static_routes) {
    std::optional<Address> gateway = key.gateway;
    if (key.gateway == Address{} && !key.interface.empty() &&
        !router.dialect.is_loopback(key.interface)) {
      const InterfaceDraft* const interface = router.find_interface(key.interface);
      if (interface == nullptr) {
        notes.warn(route.place, fmt::format("there is no interface '{}', so the route is not used",
                                            printable(key.interface)));
        continue;
      }
      gateway = gateway_behind(*interface, config.interfaces);
    }
    if (!gateway) {
      notes.lack(route.place, "a route to a subnet of several routers needs a gateway");
    } else if (key.distance < 255) {
      config.static_routes.push_back({key.prefix, *gateway, key.distance, route.tag});
    }
  }
}

PeerOptions options_of_peer(const RouterDraft& router, const PeerDraft& peer) {
  const Dialect& dialect = router.dialect;
  const BgpDraft& bgp = router.bgp;
  PeerOptions options;
  NeighborSettings& settings = options.settings;
  std::tie(settings.keepalive, settings.hold) =
      bgp.timers.value_or(std::pair(dialect.keepalive, dialect.hold));
  settings.connect_retry = dialect.connect_retry;
  settings.sends_communities = settings.sends_large_communities = dialect.sends_communities;
  settings.is_activated = peer.starts_activated;
  settings.checks_connected = bgp.checks_connected;
  for (const PeerDraft* draft : {peer.group.empty() ? &peer : &bgp.groups.at(peer.group), &peer}) {
    for (const auto& [command, choose] : draft->choices) {
      choose(options);
    }
  }
  if (options.remote == PeerOptions::Remote::kInternal) {
    options.remote_as = bgp.plain.as_number;
  }
  const bool is_internal = options.remote_as == bgp.plain.as_number;
  settings.mrai =
      options.mrai.value_or(is_internal ? dialect.internal_mrai : dialect.external_mrai);
  settings.is_shut_down |= bgp.is_shut_down;
  return options;
}

std::optional<Address> update_source_of(const RouterDraft& router, const std::string& written) {
  if (written.empty() || parse_address(written)) {
    return parse_address(written);
  }
  const InterfaceDraft* const interface = router.find_interface(written);
  return interface == nullptr || interface->addresses.empty()
             ? Address{}
             : interface->addresses[0].first.address;
}

void resolve_neighbors(const RouterDraft& router, ResolvedRouter& resolved, ConfigNotes& notes) {
  RouterConfig& config = resolved.config;
  std::vector<std::shared_ptr<const NeighborSettings>> shared;
  for (const auto& [address, peer] : router.bgp.neighbors) {
    PeerOptions options = options_of_peer(router, peer);
    if (options.remote == PeerOptions::Remote::kUnknown) {
      notes.warn(peer.place, fmt::format("neighbor {} has no 'remote-as', so it has no session",
                                         format_address(address)));
      continue;
    }
    if (options.settings.is_reflector_client && options.remote_as != config.as_number) {
      notes.warn(peer.place, "only an internal neighbor can be a route reflector's client");
      options.settings.is_reflector_client = false;
    }
    // Many neighbours are treated alike. The search is short, so that it stays linear.
    auto same =
        std::ranges::find_if(shared, [&](const auto& old) { return *old == options.settings; });
    if (same == shared.end()) {
      shared.resize(std::min<std::size_t>(shared.size(), 15));
      same = shared.insert(shared.end(), std::make_shared<NeighborSettings>(options.settings));
    }
    const NeighborTerms& terms = resolved.terms.emplace_back(
        NeighborTerms{update_source_of(router, options.update_source), options.password,
                      options.remote == PeerOptions::Remote::kExternal, peer.place});
    config.neighbors.push_back(
        {*same, address, terms.source.value_or(Address{}), options.remote_as});
  }
}

template <class Key, class Value>
std::vector<Value> values_in_order(const std::map<Key, Value>& map) {
  std::vector<Value> values;
  values.reserve(map.size());
  for (const auto& [key, value] : map) {
    values.push_back(value);
  }
  return values;
}

}  // namespace

ResolvedRouter resolve_router(const RouterDraft& router, std::vector<Interface> linked,
                              ConfigNotes& notes) {
  ResolvedRouter resolved{router.bgp.plain};
  RouterConfig& config = resolved.config;
  config.interfaces = std::move(linked);
  resolve_interfaces(router, config.interfaces);
  config.router_id = choose_router_id(router, config.interfaces);
  config.resolves_by_default_route =
      router.resolves_by_default_route.value_or(router.dialect.is_cisco());
  resolve_static_routes(router, config, notes);
  resolve_igp_externals(router, config, notes);
  resolve_neighbors(router, resolved, notes);
  config.networks = values_in_order(router.bgp.networks);
  config.aggregates = values_in_order(router.bgp.aggregates);
  config.into_bgp = values_in_order(router.bgp.redistributed);
  config.policy = std::make_shared<Policy>(resolve_policy(router, config, notes));
  return resolved;
}

}  // namespace fedsim
