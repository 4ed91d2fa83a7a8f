#pragma once

#include <cstdint>
#include <limits>
#include <memory>
#include <string>

#include "common/ids.hpp"
#include "common/units/time.hpp"
#include "scenarios/model/routing/path_attributes.hpp"

namespace fedsim {

inline constexpr ArcId kNoArc{std::numeric_limits<std::uint32_t>::max()};
inline constexpr NodeId kNoNode{std::numeric_limits<std::uint32_t>::max()};

/// What routes pass on their way in or out. Each is a name in the router's policy, or empty.
struct RouteFilters {
  std::string distribute_list;
  std::string prefix_list;
  std::string filter_list;
  std::string route_map;

  friend bool operator==(const RouteFilters&, const RouteFilters&) = default;
  void serialize(auto& archive) { archive(distribute_list, prefix_list, filter_list, route_map); }
};

/// How a neighbour is treated, with its peer group and all defaults worked in.
struct NeighborSettings {
  enum class OwnNextHop : std::uint8_t { kNo, kUnlessReflected, kAlways };
  enum class PrivateAs : std::uint8_t { kKeep, kRemove, kRemoveAll, kReplace, kReplaceAll };
  enum class LocalAs : std::uint8_t { kPrepend, kNoPrepend, kReplace };

  RouteFilters in;
  RouteFilters out;
  std::string unsuppress_map;
  std::string default_route_map;

  Time keepalive = 60s;
  Time hold = 180s;  // Zero turns both off.
  Time connect_retry = 120s;
  Time mrai{};

  std::uint32_t weight = 0;
  std::uint32_t most_prefixes = 0;  // More end the session; 0 is no limit.
  AsNumber local_as = 0;            // 0 is the router's own.
  LocalAs local_as_mode = LocalAs::kPrepend;
  std::uint8_t own_as_allowed = 0;  // How often it may be in a path that comes in.
  std::uint8_t ebgp_hops = 1;       // The TTL of an external session.
  OwnNextHop own_next_hop = OwnNextHop::kNo;
  PrivateAs private_as = PrivateAs::kKeep;

  bool is_shut_down = false;  // Also if it is not configured at the moment.
  bool is_activated = true;   // For IPv4 unicast.
  bool is_passive = false;
  bool is_reflector_client = false;
  bool sends_communities = true;
  bool sends_large_communities = true;
  bool sends_default_route = false;
  bool overrides_as = false;
  bool keeps_received_routes = false;  // soft-reconfiguration inbound
  bool offers_capabilities = true;     // Without them, no route refresh and 2-byte AS numbers.
  bool checks_connected = true;
  // attribute-unchanged; a route server's client has all three.
  bool keeps_as_path = false;
  bool keeps_next_hop = false;
  bool keeps_med = false;

  friend bool operator==(const NeighborSettings&, const NeighborSettings&) = default;
  void serialize(auto& archive) {
    archive(in, out, unsuppress_map, default_route_map, keepalive, hold, connect_retry, mrai,
            weight, most_prefixes, local_as, local_as_mode, own_as_allowed, ebgp_hops, own_next_hop,
            private_as, is_shut_down, is_activated, is_passive, is_reflector_client,
            sends_communities, sends_large_communities, sends_default_route, overrides_as,
            keeps_received_routes, offers_capabilities, checks_connected, keeps_as_path,
            keeps_next_hop, keeps_med);
  }
};

/// One end of a session. There may be millions, so it is small.
struct NeighborConfig {
  std::shared_ptr<const NeighborSettings> settings;
  Address address{};
  Address local_address{};
  /// What its OPEN must say. `remote-as external` is resolved when the network is loaded.
  AsNumber remote_as = 0;

  // The other end. Without one the session never comes up, unless it is replayed.
  NodeId peer = kNoNode;
  std::uint32_t place_at_peer = 0;  // In that router's `neighbors`.
  /// The arc to the peer if the two addresses are on one link; else packets follow the tables.
  ArcId arc = kNoArc;
  /// One end opens the connection: the one whose connection would survive a collision.
  bool dials = false;
  /// Its updates come from an MRT file. It is always established, and is sent nothing.
  bool is_replayed = false;

  void serialize(auto& archive) {
    archive(settings, address, local_address, remote_as, peer, place_at_peer, arc, dials,
            is_replayed);
  }
};

}  // namespace fedsim
