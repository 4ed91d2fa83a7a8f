#pragma once

#include <cstdint>
#include <map>
#include <optional>
#include <string>
#include <vector>

#include "scenarios/model/routing/path_attributes.hpp"
#include "scenarios/model/routing/pattern.hpp"

namespace fedsim {

// The first entry of a list that matches decides, and a list denies what none matches. Lists and
// maps refer to each other by name; an empty name is none, and an undefined one acts as in FRR.

/// An entry of a prefix list.
struct PrefixRule {
  std::uint32_t sequence = 0;
  bool permits = true;
  Prefix prefix;
  std::uint8_t shortest = 0;  // The lengths that match, both included.
  std::uint8_t longest = 0;

  friend bool operator==(const PrefixRule&, const PrefixRule&) = default;
  void serialize(auto& archive) { archive(sequence, permits, prefix, shortest, longest); }
};

/// An entry of an access list. It looks at a route's network, netmask and length.
struct AccessRule {
  std::uint32_t sequence = 0;
  bool permits = true;
  std::uint32_t network = 0;
  std::uint32_t network_wildcard = ~0U;  // Set bits do not matter.
  std::uint32_t netmask = 0;
  std::uint32_t netmask_wildcard = ~0U;

  friend bool operator==(const AccessRule&, const AccessRule&) = default;
  void serialize(auto& archive) {
    archive(sequence, permits, network, network_wildcard, netmask, netmask_wildcard);
  }
};

struct AsPathRule {
  std::uint32_t sequence = 0;
  bool permits = true;
  Pattern pattern;

  friend bool operator==(const AsPathRule&, const AsPathRule&) = default;
  void serialize(auto& archive) { archive(sequence, permits, pattern); }
};

/// An entry of a community list: a pattern, or values that must all be there.
template <class Value>
struct CommunityRule {
  std::uint32_t sequence = 0;
  bool permits = true;
  std::vector<Value> values;  // In order. With neither these nor a pattern, every route matches.
  std::optional<Pattern> pattern;

  friend bool operator==(const CommunityRule&, const CommunityRule&) = default;
  void serialize(auto& archive) { archive(sequence, permits, values, pattern); }
};

/// Where a route comes from.
enum class RouteSource : std::uint8_t { kConnected, kStatic, kIgp, kBgp };

/// One `match` line.
struct RouteMatch {
  enum class Kind : std::uint8_t {
    // These hold if any of `lists` permits.
    kAddressPrefixList,
    kAddressAccessList,
    kNextHopPrefixList,
    kNextHopAccessList,
    kAsPath,
    kCommunity,
    kCommunityExactly,
    kAnyCommunity,  // One of the route's communities is enough for an entry.
    kLargeCommunity,
    // These compare with `value`.
    kMetric,
    kLocalPreference,
    kOrigin,
    kPeer,  // An address; 0 for the router's own routes.
    kSource,
    kTag,
  };

  Kind kind = Kind::kAddressPrefixList;
  std::vector<std::string> lists;
  std::uint32_t value = 0;

  friend bool operator==(const RouteMatch&, const RouteMatch&) = default;
  void serialize(auto& archive) { archive(kind, lists, value); }
};

/// One `set` line.
struct RouteChange {
  enum class Kind : std::uint8_t {
    // These take `values[0]`.
    kLocalPreference,
    kAddLocalPreference,
    kSubtractLocalPreference,
    kMetric,
    kAddMetric,
    kSubtractMetric,
    kWeight,
    kOrigin,
    kNextHop,
    kPrependLastAs,  // How often.
    // These take all `values`; three make a large community.
    kPrepend,
    kExclude,
    kCommunities,  // No values remove them all.
    kAddCommunities,
    kLargeCommunities,
    kAddLargeCommunities,
    kAggregator,  // The AS, and the address.
    // These take `list`, or nothing.
    kDeleteCommunities,
    kDeleteLargeCommunities,
    kNextHopPeerAddress,
    kNextHopUnchanged,
    kAtomicAggregate,
  };

  Kind kind = Kind::kLocalPreference;
  std::vector<std::uint32_t> values;
  std::string list;

  friend bool operator==(const RouteChange&, const RouteChange&) = default;
  void serialize(auto& archive) { archive(kind, values, list); }
};

struct RouteMapClause {
  std::uint32_t sequence = 0;
  bool permits = true;
  std::vector<RouteMatch> matches;  // All must hold.
  std::vector<RouteChange> changes;
  std::string calls;
  /// After a match, go on with the first later clause whose sequence is at least this.
  std::optional<std::uint32_t> continues_at;

  friend bool operator==(const RouteMapClause&, const RouteMapClause&) = default;
  void serialize(auto& archive) {
    archive(sequence, permits, matches, changes, calls, continues_at);
  }
};

/// A router's lists and route maps, each in order of sequence. Routers may share one.
struct Policy {
  template <class Entry>
  using Named = std::map<std::string, std::vector<Entry>, std::less<>>;

  Named<PrefixRule> prefix_lists;
  Named<AccessRule> access_lists;
  Named<AsPathRule> as_path_lists;
  Named<CommunityRule<Community>> community_lists;
  Named<CommunityRule<LargeCommunity>> large_community_lists;
  Named<RouteMapClause> route_maps;

  friend bool operator==(const Policy&, const Policy&) = default;
  void serialize(auto& archive) {
    archive(prefix_lists, access_lists, as_path_lists, community_lists, large_community_lists,
            route_maps);
  }
};

}  // namespace fedsim
