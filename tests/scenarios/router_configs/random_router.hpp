#pragma once

#include <memory>
#include <string>

#include "common/random/random_stream.hpp"
#include "scenarios/model/routing/router_config.hpp"

namespace fedsim::testing {

/// Draws routers that use every setting which FRR's language can say in one way only.
class RandomRouters {
 public:
  explicit RandomRouters(std::uint64_t seed) : random_(seed, 0, Purpose::kTest) {}

  /// Its neighbours are on its subnets, but have no other end.
  RouterConfig draw() {
    RouterConfig router{.router_id = any_address(), .as_number = 70000 + below(9)};
    for (std::uint32_t subnet = 0; subnet < 4; ++subnet) {
      const bool is_in_igp = coin();
      const Address own{0x0a000001 + (subnet << 8)};
      router.interfaces.push_back(
          {.address = own,
           .igp_cost = static_cast<std::uint16_t>(is_in_igp ? 1 + below(999) : 10),
           .length = 24,
           .is_in_igp = is_in_igp,
           .is_passive = is_in_igp && coin(),
           .is_loopback = subnet == 3,
           .is_shut_down = coin()});
      const bool is_internal = coin();
      router.neighbors.push_back({std::make_shared<NeighborSettings>(settings(is_internal)),
                                  Address{index(own) + 1}, own,
                                  is_internal ? router.as_number : 1 + below(9)});
      const Prefix prefix{Address{(20 + subnet) << 24}, static_cast<std::uint8_t>(8 + below(24))};
      router.static_routes.push_back(
          {prefix, coin() ? any_address() : Address{}, byte(1, 254), below(3)});
      router.networks.push_back({prefix, name()});
      const bool is_summary_only = coin();
      router.aggregates.push_back({prefix, coin(), is_summary_only,
                                   coin() ? std::optional(Origin{byte(0, 2)}) : std::nullopt,
                                   name(), is_summary_only ? "" : name()});
    }
    router.into_igp = {{RouteSource{byte(0, 1)}, maybe_number(), name()}};
    router.into_bgp = {{RouteSource{byte(0, 2)}, maybe_number(), name()}};
    router.confederation = below(2) * 500;
    router.confederation_peers = {100, 101 + below(9)};
    router.cluster_id = coin() ? any_address() : Address{};
    router.best_path = {99 + below(3), coin(), coin(), coin(), coin(), coin(), coin(), coin()};
    router.damping =
        coin() ? std::optional(Damping{120s, 1 + below(900), 1000, 600s}) : std::nullopt;
    router.external_distance = byte(19, 21);
    router.internal_distance = byte(199, 201);
    for (bool* option :
         {&router.offers_igp_default, &router.requires_ebgp_policy, &router.checks_networks,
          &router.has_fast_external_failover, &router.reflects_between_clients,
          &router.changes_reflected_routes, &router.resolves_by_default_route}) {
      *option = coin();
    }
    router.policy = std::make_shared<Policy>(policy());
    return router;
  }

 private:
  std::uint32_t below(std::uint32_t bound) {
    return static_cast<std::uint32_t>(random_.below(bound));
  }
  std::uint8_t byte(std::uint32_t least, std::uint32_t most) {
    return static_cast<std::uint8_t>(least + below(most - least + 1));
  }
  bool coin() { return below(2) == 1; }
  Address any_address() { return Address{0x01000001 + below(0x7d000000)}; }
  std::string name() { return coin() ? "x" : ""; }
  std::optional<std::uint32_t> maybe_number() {
    return coin() ? std::optional(below(99)) : std::nullopt;
  }

  RouteFilters filters() {
    RouteFilters drawn{"", "", name(), name()};
    (coin() ? drawn.distribute_list : drawn.prefix_list) = name();
    return drawn;
  }

  NeighborSettings settings(bool is_internal) {
    NeighborSettings drawn{filters(), filters(), name(), name()};
    drawn.hold = below(3) * 90s;
    drawn.keepalive = drawn.hold / (3 + 3 * below(2));
    drawn.connect_retry = byte(119, 121) * 1s;
    drawn.mrai = below(3) * 1s;
    drawn.weight = below(3);
    drawn.most_prefixes = below(3);
    drawn.own_as_allowed = byte(0, 3);
    drawn.own_next_hop = NeighborSettings::OwnNextHop{byte(0, 2)};
    drawn.sends_default_route = !drawn.default_route_map.empty() || coin();
    drawn.is_reflector_client = is_internal && coin();
    if (!is_internal) {
      drawn.overrides_as = coin();
      drawn.local_as = 64512;
      drawn.local_as_mode = NeighborSettings::LocalAs{byte(0, 2)};
      drawn.ebgp_hops = byte(1, 3);
      drawn.private_as = NeighborSettings::PrivateAs{byte(0, 4)};
    }
    for (bool* option :
         {&drawn.is_shut_down, &drawn.is_activated, &drawn.is_passive, &drawn.sends_communities,
          &drawn.sends_large_communities, &drawn.keeps_received_routes, &drawn.offers_capabilities,
          &drawn.checks_connected, &drawn.keeps_as_path, &drawn.keeps_next_hop, &drawn.keeps_med}) {
      *option = coin();
    }
    return drawn;
  }

  RouteMatch match() {
    using enum RouteMatch::Kind;
    const auto kind = RouteMatch::Kind{byte(0, index(kTag))};
    if (kind == kAnyCommunity) {
      return match();
    }
    if (kind <= kLargeCommunity) {
      return {kind, {"x"}};
    }
    return {kind, {}, kind == kTag ? 1 + below(9) : below(3)};
  }

  RouteChange change() {
    using enum RouteChange::Kind;
    const auto kind = RouteChange::Kind{byte(0, index(kAtomicAggregate))};
    if (kind >= kDeleteCommunities) {
      return {kind, {}, kind <= kDeleteLargeCommunities ? "x" : ""};
    }
    if (kind == kAggregator) {
      return {kind, {7, index(any_address())}};
    }
    if (kind >= kPrepend) {
      const bool is_none = (kind == kCommunities || kind == kLargeCommunities) && coin();
      return {kind, is_none ? std::vector<std::uint32_t>{}
                            : std::vector{1 + below(9), 70000U, kNoExport}};
    }
    return {kind, {kind == kNextHop ? index(any_address()) : 1 + below(2)}};
  }

  Policy policy() {
    Policy drawn;
    for (std::uint32_t sequence = 10; sequence < 90; sequence += 10) {
      const Prefix prefix = Prefix::around(any_address(), below(33));
      const std::uint8_t shortest = byte(prefix.length, 32);
      const std::uint32_t wildcard = ~index(Prefix::around(Address{~0U}, prefix.length).network);
      const std::uint32_t mask_wildcard = coin() ? wildcard : coin() ? 0 : ~0U;
      drawn.prefix_lists["x"].push_back({sequence, coin(), prefix, shortest, byte(shortest, 32)});
      drawn.access_lists["x"].push_back({sequence, coin(), index(prefix.network), wildcard,
                                         (coin() ? ~wildcard : 0xff00ff00) & ~mask_wildcard,
                                         mask_wildcard});
      drawn.as_path_lists["x"].push_back({sequence, coin(), Pattern(coin() ? "^$" : "_1 (2|3)_")});
      drawn.community_lists["x"].push_back({sequence, coin(), {1 + below(1 << 20), kLocalAs}});
      drawn.community_lists["100"].push_back({sequence, coin(), {}, Pattern("^1:")});
      drawn.large_community_lists["x"].push_back({sequence, coin(), {{1, 2, below(9)}}});
      RouteMapClause clause{sequence, coin(), {match()}, {change()}, coin() ? "y" : ""};
      if (clause.permits && coin()) {
        clause.continues_at = sequence + 1 + below(2) * 15;
      }
      drawn.route_maps["x"].push_back(clause);
    }
    drawn.route_maps["y"] = {{.sequence = 1}};
    return drawn;
  }

  RandomStream random_;
};

}  // namespace fedsim::testing
