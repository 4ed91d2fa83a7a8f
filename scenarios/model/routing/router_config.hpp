#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "scenarios/model/routing/neighbor_config.hpp"
#include "scenarios/model/routing/policy.hpp"

namespace fedsim {

/// An address of a router, and one link that it is on. A subnet of three or more routers is a mesh
/// of links, so its address has an entry for each.
struct Interface {
  Address address{};
  Address far_address{};  // Of the other end of `arc`.
  ArcId arc = kNoArc;     // None for a loopback, or a subnet with no other router.
  std::uint16_t igp_cost = 10;
  std::uint8_t length = Prefix::kHostLength;
  bool is_in_igp = false;   // The link-state protocol announces its subnet.
  bool is_passive = false;  // It does so, but forms no adjacency here.
  bool is_loopback = false;
  bool is_shut_down = false;

  [[nodiscard]] Prefix subnet() const { return Prefix::around(address, length); }

  friend bool operator==(const Interface&, const Interface&) = default;
  void serialize(auto& archive) {
    archive(address, far_address, arc, igp_cost, length, is_in_igp, is_passive, is_loopback,
            is_shut_down);
  }
};

struct StaticRoute {
  Prefix prefix;
  Address gateway{};  // None for a black hole.
  std::uint8_t distance = 1;
  std::uint32_t tag = 0;

  friend bool operator==(const StaticRoute&, const StaticRoute&) = default;
  void serialize(auto& archive) { archive(prefix, gateway, distance, tag); }
};

/// A `network` line.
struct AnnouncedNetwork {
  Prefix prefix;
  std::string route_map;

  friend bool operator==(const AnnouncedNetwork&, const AnnouncedNetwork&) = default;
  void serialize(auto& archive) { archive(prefix, route_map); }
};

struct Redistribution {
  RouteSource source = RouteSource::kConnected;
  std::optional<std::uint32_t> metric;
  std::string route_map;

  friend bool operator==(const Redistribution&, const Redistribution&) = default;
  void serialize(auto& archive) { archive(source, metric, route_map); }
};

struct Aggregate {
  Prefix prefix;
  bool has_as_set = false;
  bool is_summary_only = false;
  std::optional<Origin> origin;
  std::string route_map;
  std::string suppress_map;

  friend bool operator==(const Aggregate&, const Aggregate&) = default;
  void serialize(auto& archive) {
    archive(prefix, has_as_set, is_summary_only, origin, route_map, suppress_map);
  }
};

/// RFC 2439.
struct Damping {
  Time half_life = 900s;
  std::uint32_t reuse = 750;
  std::uint32_t suppress = 2000;
  Time longest = 3600s;

  friend bool operator==(const Damping&, const Damping&) = default;
  void serialize(auto& archive) { archive(half_life, reuse, suppress, longest); }
};

/// The options of the decision process.
struct BestPathRules {
  std::uint32_t default_local_preference = 100;
  bool ignores_as_path = false;
  bool counts_confed_path = false;
  bool always_compares_med = false;
  bool has_deterministic_med = false;
  bool compares_confed_med = false;
  bool missing_med_is_worst = false;
  bool compares_router_id = false;  // Else the older of two external routes stays.

  friend bool operator==(const BestPathRules&, const BestPathRules&) = default;
  void serialize(auto& archive) {
    archive(default_local_preference, ignores_as_path, counts_confed_path, always_compares_med,
            has_deterministic_med, compares_confed_med, missing_med_is_worst, compares_router_id);
  }
};

/// A router's processor, which works on one UPDATE at a time.
struct ProcessingTime {
  Time per_update{};
  Time per_prefix{};
  double spread = 0;  // Each time is drawn evenly within this share of its mean.

  friend bool operator==(const ProcessingTime&, const ProcessingTime&) = default;
  void serialize(auto& archive) { archive(per_update, per_prefix, spread); }
};

/// One node of a network with BGP, with its dialect's defaults worked in. A host has one too.
struct RouterConfig {
  Address router_id{};
  std::vector<Interface> interfaces;
  std::vector<StaticRoute> static_routes;
  /// Connected or static routes that the link-state protocol carries as external ones.
  std::vector<Redistribution> into_igp;
  bool offers_igp_default = false;

  AsNumber as_number = 0;      // 0 if it does not speak BGP.
  AsNumber confederation = 0;  // 0 if it is in none.
  std::vector<AsNumber> confederation_peers;
  Address cluster_id{};  // None stands for the router's id.
  /// Their places never change, whatever is configured later.
  std::vector<NeighborConfig> neighbors;
  std::vector<AnnouncedNetwork> networks;
  std::vector<Redistribution> into_bgp;
  std::vector<Aggregate> aggregates;
  std::shared_ptr<const Policy> policy;  // Never null.
  BestPathRules best_path;
  std::optional<Damping> damping;
  ProcessingTime processing;
  std::uint8_t external_distance = 20;
  std::uint8_t internal_distance = 200;

  bool requires_ebgp_policy = false;  // RFC 8212.
  bool checks_networks = false;       // A `network` needs a route from another source.
  bool has_fast_external_failover = true;
  bool reflects_between_clients = true;
  bool changes_reflected_routes = false;  // bgp route-reflector allow-outbound-policy
  bool resolves_by_default_route = false;
  bool delays_withdrawals = false;  // MRAI holds them back too.

  void serialize(auto& archive) {
    archive(router_id, interfaces, static_routes, into_igp, offers_igp_default, as_number,
            confederation, confederation_peers, cluster_id, neighbors, networks, into_bgp,
            aggregates, policy, best_path, damping, processing, external_distance,
            internal_distance, requires_ebgp_policy, checks_networks, has_fast_external_failover,
            reflects_between_clients, changes_reflected_routes, resolves_by_default_route,
            delays_withdrawals);
  }
};

}  // namespace fedsim
