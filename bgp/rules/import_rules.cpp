#include "bgp/rules/import_rules.hpp"

#include <algorithm>
#include <utility>

#include "bgp/policy/as_paths.hpp"
#include "bgp/policy/sorted_values.hpp"

namespace fedsim {
namespace {

constexpr Address kFirstMulticastAddress{0xe0000000};

bool suits_peer_kind(const AsPath& path, PeerKind kind) {
  if (kind == PeerKind::kExternal) {
    return std::ranges::none_of(path, is_confed);
  }
  return kind == PeerKind::kInternal || neighboring_member_as(path) != 0;
}

bool prepends_local_as_inbound(const NeighborGroup& group) {
  return group.kind == PeerKind::kExternal && group.settings->local_as != 0 &&
         group.settings->local_as_mode == NeighborSettings::LocalAs::kPrepend;
}

bool has_been_here(const RouterSetup& setup, const NeighborGroup& group,
                   const PathAttributes& attributes) {
  const RouterConfig& config = setup.config();
  const NeighborSettings& settings = *group.settings;
  const auto exceeds_allowance = [&](AsNumber number) {
    return number != 0 && count_as(attributes.as_path, number) > settings.own_as_allowed;
  };
  // FRR counts the local AS after it has prepended it, and allows for that only by default.
  const std::size_t prepended = prepends_local_as_inbound(group) ? 1 : 0;
  const bool repeats_local_as =
      settings.local_as != 0 && count_as(attributes.as_path, settings.local_as) + prepended >
                                    std::max<std::size_t>(settings.own_as_allowed, prepended);
  return repeats_local_as || exceeds_allowance(config.as_number) ||
         (config.confederation != 0 &&
          count_outer_as(attributes.as_path, config.confederation) > settings.own_as_allowed) ||
         (attributes.originator != Address{} && attributes.originator == config.router_id) ||
         std::ranges::count(attributes.cluster_list, setup.cluster_id()) > 0;
}

/// RFC 7999 and RFC 8326.
void heed_external_communities(PathAttributes& attributes) {
  if (std::ranges::binary_search(attributes.communities, kBlackhole)) {
    attributes.communities.push_back(kNoExport);
    sort_without_repeats(attributes.communities);
  }
  if (std::ranges::binary_search(attributes.communities, kGracefulShutdown)) {
    attributes.local_preference = 0;
  }
}

/// Most routes come in as they are, and need no copy.
bool may_change_on_import(const NeighborGroup& group, const PathAttributes& attributes) {
  return group.in.route_map != nullptr || prepends_local_as_inbound(group) ||
         (group.kind == PeerKind::kExternal &&
          (attributes.local_preference || !attributes.communities.empty()));
}

bool is_martian_next_hop(const RouterSetup& setup, const NeighborConfig& neighbor, Address hop) {
  return !neighbor.is_replayed && hop != neighbor.address &&
         (hop == Address{} || hop >= kFirstMulticastAddress || setup.owns(hop));
}

}  // namespace

bool lacks_required_policy(const RouterSetup& setup, const NeighborGroup& group,
                           const RouteFilters& filters) {
  return setup.config().requires_ebgp_policy && group.kind != PeerKind::kInternal &&
         filters == RouteFilters{};
}

BgpPath to_bgp_path(PolicyRoute route, std::uint32_t from) {
  const Address next_hop = std::exchange(route.attributes.next_hop, {});
  return {.attributes = SharedAttributes(std::move(route.attributes)),
          .from = from,
          .weight = route.weight,
          .next_hop = next_hop,
          .pins_next_hop = route.next_hop == PolicyRoute::NextHop::kUnchanged};
}

std::optional<BgpPath> import_route(const RouterSetup& setup, std::uint32_t neighbor, Prefix prefix,
                                    const SharedAttributes& received) {
  const PathAttributes& attributes = *received;
  const NeighborGroup& group = setup.group_of(neighbor);
  const NeighborSettings& settings = *group.settings;
  const NeighborConfig& config = setup.neighbor(neighbor);
  if (!suits_peer_kind(attributes.as_path, group.kind) || has_been_here(setup, group, attributes) ||
      lacks_required_policy(setup, group, settings.in)) {
    return std::nullopt;
  }
  if (!may_change_on_import(group, attributes)) {
    if (!group.in.lists_permit(prefix, attributes.as_path) ||
        is_martian_next_hop(setup, config, attributes.next_hop)) {
      return std::nullopt;
    }
    return BgpPath{.attributes = received.with_next_hop({}),
                   .from = neighbor,
                   .weight = settings.weight,
                   .next_hop = attributes.next_hop};
  }
  PolicyRoute route{prefix, attributes, settings.weight, config.address};
  if (group.kind == PeerKind::kExternal) {
    route.attributes.local_preference.reset();
  }
  if (prepends_local_as_inbound(group)) {
    prepend_as(route.attributes.as_path, settings.local_as);
  }
  if (!group.in.lists_permit(prefix, route.attributes.as_path) ||
      !passes_route_map(group.in.route_map, route) ||
      is_martian_next_hop(setup, config, route.attributes.next_hop)) {
    return std::nullopt;
  }
  if (group.kind == PeerKind::kExternal) {
    heed_external_communities(route.attributes);
  }
  return to_bgp_path(std::move(route), neighbor);
}

}  // namespace fedsim
