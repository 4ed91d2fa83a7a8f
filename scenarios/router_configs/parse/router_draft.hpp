#pragma once

#include <array>
#include <cstdint>
#include <functional>
#include <map>
#include <optional>
#include <set>
#include <string>
#include <utility>
#include <vector>

#include "scenarios/model/routing/router_config.hpp"
#include "scenarios/router_configs/parse/config_notes.hpp"
#include "scenarios/router_configs/parse/config_words.hpp"
#include "scenarios/router_configs/parse/dialect.hpp"

namespace fedsim {

// What a router's lines have said so far, in a form that further lines can change.

struct InterfaceDraft {
  std::string name;
  std::vector<std::pair<SubnetAddress, ConfigPlace>> addresses;  // The primary one is first.
  std::string segment;                                           // Kathara's collision domain.
  std::optional<double> bandwidth;                               // In bit/s, as is the speed.
  std::optional<double> speed;
  std::optional<Address> ospf_area;
  std::optional<std::uint16_t> ospf_cost;
  std::uint16_t isis_metric = 10;
  bool runs_isis = false;
  bool is_shut_down = false;
};

struct StaticRouteKey {
  Prefix prefix;
  Address gateway{};
  std::string interface;  // With neither this nor a gateway, a black hole.
  std::uint8_t distance = 1;

  friend auto operator<=>(const StaticRouteKey&, const StaticRouteKey&) = default;
};

struct StaticRouteDraft {
  std::uint32_t tag = 0;
  ConfigPlace place;
};

enum class IgpKind : std::uint8_t { kOspf, kIsis, kRip };

struct IgpDraft {
  enum class DefaultRoute : std::uint8_t { kNone, kIfKnown, kAlways };

  bool is_running = false;
  std::map<Prefix, Address> areas;      // By `network`.
  std::set<std::string> interfaces;     // RIP's `network eth0`.
  std::map<std::string, bool> passive;  // By interface.
  bool is_passive_by_default = false;
  std::map<RouteSource, Redistribution> redistributed;
  std::optional<std::uint32_t> default_metric;
  std::optional<double> reference_bandwidth;
  DefaultRoute default_route = DefaultRoute::kNone;
  ConfigPlace default_route_place;
  Address router_id{};
};

/// A neighbour's settings, and what else it takes to find the other end.
struct PeerOptions {
  enum class Remote : std::uint8_t { kUnknown, kNumbered, kInternal, kExternal };

  NeighborSettings settings;
  Remote remote = Remote::kUnknown;
  AsNumber remote_as = 0;
  std::optional<Time> mrai;  // The default depends on the remote AS.
  std::string update_source;
  std::string password;
};

/// A neighbour or a peer group.
struct PeerDraft {
  /// By command. A neighbour's own come after its group's; `no` removes one.
  std::map<std::string, std::function<void(PeerOptions&)>> choices;
  std::string group;
  bool starts_activated = true;
  ConfigPlace place;
};

struct BgpDraft {
  /// The router-wide values that need no more work.
  RouterConfig plain;
  std::map<Address, PeerDraft> neighbors;
  std::map<std::string, PeerDraft> groups;
  std::set<std::string> skipped_peers;
  std::map<Prefix, AnnouncedNetwork> networks;
  std::map<Prefix, Aggregate> aggregates;
  std::map<RouteSource, Redistribution> redistributed;
  std::optional<std::pair<Time, Time>> timers;  // Keepalive and hold.
  bool is_shut_down = false;
  bool activates_new_peers = true;
  bool shuts_down_new_peers = false;
  bool checks_connected = true;
};

enum class PolicyKind : std::uint8_t {
  kPrefixList,
  kAccessList,
  kAsPathList,
  kCommunityList,
  kLargeCommunityList,
  kRouteMap,
};
using PolicyName = std::pair<PolicyKind, std::string>;

struct PolicyDraft {
  /// By name, and then by sequence.
  template <class Entry>
  using Numbered = std::map<std::string, std::map<std::uint32_t, Entry>>;

  Numbered<PrefixRule> prefix_lists;
  Numbered<AccessRule> access_lists;
  Numbered<AsPathRule> as_path_lists;
  Numbered<CommunityRule<Community>> community_lists;
  Numbered<CommunityRule<LargeCommunity>> large_community_lists;
  Numbered<RouteMapClause> route_maps;

  /// Where each was last referred to.
  std::map<PolicyName, ConfigPlace> mentions;
  /// Lines that are not supported. They matter only if routing uses their list or map.
  std::multimap<PolicyName, std::pair<ConfigPlace, std::string>> unsupported;
  /// Clauses that only IPv6 routes can match.
  std::set<std::pair<std::string, std::uint32_t>> ipv6_clauses;
};

struct RouterDraft {
  Dialect dialect;
  Address router_id{};
  std::vector<InterfaceDraft> interfaces;
  std::map<std::string, std::size_t> interface_places;
  std::map<StaticRouteKey, StaticRouteDraft> static_routes;
  bool has_kernel_routes = false;
  std::optional<bool> resolves_by_default_route;
  std::array<IgpDraft, 3> igps;
  BgpDraft bgp;
  PolicyDraft policy;

  [[nodiscard]] IgpDraft& igp(IgpKind kind) { return igps.at(static_cast<std::size_t>(kind)); }
  [[nodiscard]] const IgpDraft& igp(IgpKind kind) const {
    return igps.at(static_cast<std::size_t>(kind));
  }
  /// Adds it if it is new.
  InterfaceDraft& interface(const std::string& name) {
    const auto [place, is_new] = interface_places.try_emplace(name, interfaces.size());
    return is_new ? interfaces.emplace_back(InterfaceDraft{.name = name})
                  : interfaces[place->second];
  }
  [[nodiscard]] const InterfaceDraft* find_interface(const std::string& name) const {
    const auto place = interface_places.find(name);
    return place == interface_places.end() ? nullptr : &interfaces[place->second];
  }
};

}  // namespace fedsim
