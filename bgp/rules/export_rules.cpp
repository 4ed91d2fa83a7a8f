#include "bgp/rules/export_rules.hpp"

#include <algorithm>
#include <utility>

#include "bgp/messages/message_size.hpp"
#include "bgp/policy/as_paths.hpp"
#include "bgp/rules/import_rules.hpp"
#include "bgp/rules/own_routes.hpp"

namespace fedsim {
namespace {

bool communities_keep_in(const std::vector<Community>& communities, PeerKind kind) {
  const auto has = [&](Community value) { return std::ranges::binary_search(communities, value); };
  return has(kNoAdvertise) || (kind == PeerKind::kExternal && has(kNoExport)) ||
         (kind != PeerKind::kInternal && has(kLocalAs));
}

/// RFC 4456, 6.
bool may_reflect(const RouterConfig& config, const NeighborGroup& from, const NeighborGroup& to) {
  const bool from_client = from.settings->is_reflector_client;
  const bool to_client = to.settings->is_reflector_client;
  return from_client && to_client ? config.reflects_between_clients : from_client || to_client;
}

void hide_as_numbers(AsPath& path, const NeighborGroup& group, AsNumber own_as) {
  using enum NeighborSettings::PrivateAs;
  const NeighborSettings::PrivateAs rule = group.settings->private_as;
  const auto is_all_private = [&path] {
    return std::ranges::all_of(path, [](const AsSegment& segment) {
      return std::ranges::all_of(segment.numbers, is_private_as);
    });
  };
  // The neighbour's own number stays, so that it can still see a loop.
  const auto is_hidden = [&group](AsNumber number) {
    return is_private_as(number) && number != group.remote_as;
  };
  if (rule == kRemoveAll || (rule == kRemove && is_all_private())) {
    remove_as_if(path, is_hidden);
  } else if (rule == kReplaceAll || (rule == kReplace && is_all_private())) {
    replace_as_if(path, is_hidden, own_as);
  }
  if (group.settings->overrides_as) {
    replace_as_if(
        path, [&group](AsNumber number) { return number == group.remote_as; }, own_as);
  }
}

void add_own_as(AsPath& path, const RouterSetup& setup, const NeighborGroup& group) {
  const RouterConfig& config = setup.config();
  const NeighborSettings& settings = *group.settings;
  if (group.kind == PeerKind::kConfederate) {
    prepend_as(path, config.as_number, AsSegment::Kind::kConfedSequence);
  } else if (group.kind == PeerKind::kExternal && (!settings.keeps_as_path || path.empty())) {
    remove_confed_segments(path);
    const bool has_local_as = settings.local_as != 0 && config.confederation == 0;
    if (!has_local_as || settings.local_as_mode != NeighborSettings::LocalAs::kReplace) {
      prepend_as(path, setup.public_as());
    }
    if (has_local_as) {
      prepend_as(path, settings.local_as);
    }
  }
}

/// The last changes, which no policy sees.
SharedAttributes finish_for_sending(PathAttributes attributes, const RouterSetup& setup,
                                    const NeighborGroup& group) {
  add_own_as(attributes.as_path, setup, group);
  attributes.next_hop = {};
  if (group.kind == PeerKind::kExternal) {
    attributes.local_preference.reset();
  } else if (!attributes.local_preference) {
    attributes.local_preference = setup.config().best_path.default_local_preference;
  }
  if (!group.settings->sends_communities) {
    attributes.communities.clear();
  }
  if (!group.settings->sends_large_communities) {
    attributes.large_communities.clear();
  }
  const std::size_t room =
      kLargestBgpMessage - kEmptyUpdateBytes - size_in_update(Prefix{{}, Prefix::kHostLength});
  if (std::max(size_in_update(attributes, true), size_in_update(attributes, false)) > room) {
    return {};
  }
  return SharedAttributes(std::move(attributes));
}

/// An advert with all but its attributes.
GroupAdvert choose_next_hop(const RouterSetup& setup, const NeighborGroup& group,
                            const BgpPath& path, const PolicyRoute& route, bool is_reflected) {
  using OwnNextHop = NeighborSettings::OwnNextHop;
  const NeighborSettings& settings = *group.settings;
  const Address hop = route.attributes.next_hop;
  if (route.next_hop == PolicyRoute::NextHop::kPeerAddress) {
    return {};
  }
  if (route.next_hop != PolicyRoute::NextHop::kUntouched || settings.keeps_next_hop) {
    return {.next_hop = hop};
  }
  const bool wants_own = settings.own_next_hop == OwnNextHop::kAlways ||
                         (settings.own_next_hop == OwnNextHop::kUnlessReflected && !is_reflected);
  if (wants_own && !path.pins_next_hop) {
    return {};
  }
  if (group.kind != PeerKind::kExternal || path.pins_next_hop) {
    return {.next_hop = hop};
  }
  // RFC 4271, 5.1.3: neighbours on the next hop's subnet can use it themselves.
  const std::optional<Prefix> subnet = setup.subnet_around(hop);
  if (!subnet) {
    return {};
  }
  return {.next_hop = hop,
          .shared_bits = subnet->length,
          .spares_owner = !path.is_own() && setup.neighbor(path.from).address == hop};
}

}  // namespace

PolicyRoute to_policy_route(const RouterSetup& setup, Prefix prefix, const BgpPath& path) {
  PolicyRoute route{.prefix = prefix,
                    .attributes = *path.attributes,
                    .weight = path.weight,
                    .source = path.source()};
  route.attributes.next_hop = path.next_hop;
  if (path.is_own()) {
    route.unset_local_preference = setup.config().best_path.default_local_preference;
  } else {
    route.peer = setup.neighbor(path.from).address;
  }
  if (path.from == BgpPath::kStatic) {
    for (const std::uint32_t place : setup.static_routes_to(prefix)) {
      const StaticRoute& origin = setup.config().static_routes[place];
      route.tag = route.tag == 0 || origin.gateway == path.next_hop ? origin.tag : route.tag;
    }
  }
  return route;
}

GroupAdvert export_path(const RouterSetup& setup, const SessionTable& sessions,
                        const NeighborGroup& group, Prefix prefix, const BgpPath& path) {
  const RouterConfig& config = setup.config();
  const PathAttributes& stored = *path.attributes;
  const bool is_reflected = group.kind == PeerKind::kInternal && !path.is_own() &&
                            setup.group_of(path.from).kind == PeerKind::kInternal;
  const bool is_suppressed = is_suppressed_by_aggregate(setup, prefix, path);
  if ((is_suppressed && group.unsuppress_map == nullptr) ||
      (is_reflected && !may_reflect(config, setup.group_of(path.from), group)) ||
      communities_keep_in(stored.communities, group.kind) ||
      lacks_required_policy(setup, group, group.settings->out) ||
      (config.confederation != 0 && count_outer_as(stored.as_path, config.confederation) > 0) ||
      !group.out.lists_permit(prefix, stored.as_path)) {
    return {};
  }

  PolicyRoute route = to_policy_route(setup, prefix, path);
  PathAttributes& attributes = route.attributes;
  route.peer = group.address;
  if (group.kind == PeerKind::kExternal) {
    if (!path.is_own() && !group.settings->keeps_med) {
      route.unset_med = std::exchange(attributes.med, std::nullopt).value_or(0);
    }
    hide_as_numbers(attributes.as_path, group, config.as_number);
  } else if (!attributes.local_preference) {
    attributes.local_preference = config.best_path.default_local_preference;
  }
  const LinkedRouteMap* const map = is_suppressed ? group.unsuppress_map : group.out.route_map;
  if (map != nullptr && is_reflected && !config.changes_reflected_routes) {
    if (PolicyRoute scratch = route; !passes_route_map(map, scratch)) {
      return {};
    }
  } else if (!passes_route_map(map, route)) {
    return {};
  }

  if (!is_reflected) {
    attributes.originator = {};
    attributes.cluster_list.clear();
  } else {
    if (attributes.originator == Address{}) {
      attributes.originator = sessions[path.from].peer_id;
    }
    attributes.cluster_list.insert(attributes.cluster_list.begin(), setup.cluster_id());
  }
  GroupAdvert advert = choose_next_hop(setup, group, path, route, is_reflected);
  advert.attributes = finish_for_sending(std::move(attributes), setup, group);
  return advert.attributes ? advert : GroupAdvert{};
}

GroupAdvert export_default_route(const RouterSetup& setup, const NeighborGroup& group,
                                 PolicyRoute route) {
  return {finish_for_sending(std::move(route.attributes), setup, group)};
}

}  // namespace fedsim
