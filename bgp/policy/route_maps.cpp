#include "bgp/policy/route_maps.hpp"

#include <algorithm>

#include "bgp/policy/as_paths.hpp"
#include "bgp/policy/sorted_values.hpp"
#include "scenarios/routing/filter_lists.hpp"

namespace fedsim {
namespace {

constexpr int kDeepestMapCall = 10;  // As in FRR.
/// Maps that call themselves from several clauses would otherwise take exponential time.
constexpr int kMostMapCalls = 1000;

bool match_holds(const LinkedRouteMap::Match& match, const PolicyRoute& route) {
  const PathAttributes& attributes = route.attributes;
  const auto any_permits = [&match](auto kind, const auto&... subject) {
    return std::ranges::any_of(match.lists, [&](const NamedLists& lists) {
      return lists.*kind != nullptr && list_permits(*(lists.*kind), subject...);
    });
  };
  const Prefix next_hop{attributes.next_hop, Prefix::kHostLength};
  const std::uint32_t value = match.line->value;
  using enum RouteMatch::Kind;
  switch (match.line->kind) {
    case kAddressPrefixList:
      return any_permits(&NamedLists::prefixes, route.prefix);
    case kAddressAccessList:
      return any_permits(&NamedLists::access, route.prefix);
    case kNextHopPrefixList:
      return any_permits(&NamedLists::prefixes, next_hop);
    case kNextHopAccessList:
      return any_permits(&NamedLists::access, next_hop);
    case kAsPath:
      return any_permits(&NamedLists::as_paths, attributes.as_path);
    case kCommunity:
      return any_permits(&NamedLists::communities, attributes.communities,
                         CommunityFit::kAllPresent);
    case kCommunityExactly:
      return any_permits(&NamedLists::communities, attributes.communities, CommunityFit::kExactly);
    case kAnyCommunity:
      return any_permits(&NamedLists::communities, attributes.communities,
                         CommunityFit::kAnyPresent);
    case kLargeCommunity:
      return any_permits(&NamedLists::large_communities, attributes.large_communities,
                         CommunityFit::kAllPresent);
    case kMetric:
      return attributes.med.value_or(route.unset_med) == value;
    case kLocalPreference:
      return attributes.local_preference.value_or(route.unset_local_preference) == value;
    case kOrigin:
      return index(attributes.origin) == value;
    case kPeer:
      return index(route.peer) == value;
    case kSource:
      return index(route.source) == value;
    case kTag:
      return route.tag == value;
  }
  return false;
}

std::uint32_t shift_within_range(std::uint32_t value, std::int64_t step) {
  return static_cast<std::uint32_t>(std::clamp<std::int64_t>(value + step, 0, ~0U));
}

template <class Value>
void delete_communities(std::vector<Value>& communities,
                        const std::vector<CommunityRule<Value>>* list) {
  std::erase_if(communities, [list](const Value& value) {
    return list != nullptr &&
           list_permits(*list, std::vector<Value>{value}, CommunityFit::kAnyPresent);
  });
}

void change_communities(const RouteChange& change, PathAttributes& attributes) {
  const std::vector<std::uint32_t>& values = change.values;
  using enum RouteChange::Kind;
  if (change.kind == kCommunities || change.kind == kAddCommunities) {
    std::vector<Community>& all = attributes.communities;
    all.resize(change.kind == kCommunities ? 0 : all.size());
    all.insert(all.end(), values.begin(), values.end());
    sort_without_repeats(all);
  } else {
    std::vector<LargeCommunity>& all = attributes.large_communities;
    all.resize(change.kind == kLargeCommunities ? 0 : all.size());
    for (std::size_t place = 0; place + 2 < values.size(); place += 3) {
      all.push_back({values[place], values[place + 1], values[place + 2]});
    }
    sort_without_repeats(all);
  }
}

void change_as_path(const RouteChange& change, AsPath& path) {
  if (change.kind == RouteChange::Kind::kExclude) {
    remove_as_if(path,
                 [&](AsNumber number) { return std::ranges::count(change.values, number) > 0; });
  } else if (change.kind == RouteChange::Kind::kPrepend) {
    if (neighboring_member_as(path) != 0) {
      remove_confed_segments(path);
    }
    prepend_as(path, change.values);
  } else if (const AsNumber last = neighboring_as(path); last != 0) {
    prepend_as(path, std::vector<AsNumber>(change.values.at(0), last));
  }
}

void make_route_change(const LinkedRouteMap::Change& change, PolicyRoute& route) {
  PathAttributes& attributes = route.attributes;
  const RouteChange& line = *change.line;
  const std::uint32_t value = line.values.empty() ? 0 : line.values.front();
  const std::uint32_t preference =
      attributes.local_preference.value_or(route.unset_local_preference);
  using enum RouteChange::Kind;
  switch (line.kind) {
    case kLocalPreference:
      attributes.local_preference = value;
      break;
    case kAddLocalPreference:
      attributes.local_preference = shift_within_range(preference, value);
      break;
    case kSubtractLocalPreference:
      attributes.local_preference = shift_within_range(preference, -std::int64_t{value});
      break;
    case kMetric:
      attributes.med = value;
      break;
    case kAddMetric:
      attributes.med = shift_within_range(attributes.med.value_or(0), value);
      break;
    case kSubtractMetric:
      attributes.med = shift_within_range(attributes.med.value_or(0), -std::int64_t{value});
      break;
    case kWeight:
      route.weight = value;
      break;
    case kOrigin:
      attributes.origin = static_cast<Origin>(value);
      break;
    case kNextHop:
      attributes.next_hop = Address{value};
      route.next_hop = PolicyRoute::NextHop::kSet;
      break;
    case kNextHopPeerAddress:
      attributes.next_hop = route.peer;
      route.next_hop = PolicyRoute::NextHop::kPeerAddress;
      break;
    case kNextHopUnchanged:
      route.next_hop = PolicyRoute::NextHop::kUnchanged;
      break;
    case kPrependLastAs:
    case kPrepend:
    case kExclude:
      change_as_path(line, attributes.as_path);
      break;
    case kCommunities:
    case kAddCommunities:
    case kLargeCommunities:
    case kAddLargeCommunities:
      change_communities(line, attributes);
      break;
    case kDeleteCommunities:
      delete_communities(attributes.communities, change.list.communities);
      break;
    case kDeleteLargeCommunities:
      delete_communities(attributes.large_communities, change.list.large_communities);
      break;
    case kAggregator:
      attributes.aggregator_as = value;
      attributes.aggregator = Address{line.values.at(1)};
      break;
    case kAtomicAggregate:
      attributes.is_atomic_aggregate = true;
      break;
  }
}

struct RouteMapRun {
  const PolicyRoute& matched;
  PolicyRoute& changed;
  int calls = 0;

  std::optional<std::uint32_t> run(const LinkedRouteMap& map, int depth) {
    if (depth > kDeepestMapCall || ++calls > kMostMapCalls) {
      return std::nullopt;
    }
    std::optional<std::uint32_t> first_match;
    std::uint32_t resume_at = 0;
    // In FRR the last clause that is tried decides, even after one that matched and went on.
    bool permits = false;
    for (const LinkedRouteMap::Clause& clause : map.clauses) {
      if (clause.text->sequence < resume_at) {
        continue;
      }
      permits = std::ranges::all_of(
          clause.matches, [this](const auto& match) { return match_holds(match, matched); });
      if (!permits) {
        continue;
      }
      if (!clause.text->permits) {
        return std::nullopt;
      }
      first_match = first_match.value_or(clause.text->sequence);
      for (const LinkedRouteMap::Change& change : clause.changes) {
        make_route_change(change, changed);
      }
      if (clause.calls != nullptr && !run(*clause.calls, depth + 1)) {
        return std::nullopt;
      }
      if (!clause.text->continues_at) {
        break;
      }
      resume_at = *clause.text->continues_at;
    }
    return permits ? first_match : std::nullopt;
  }
};

}  // namespace

std::optional<std::uint32_t> run_route_map(const LinkedRouteMap& map, const PolicyRoute& matched,
                                           PolicyRoute& changed) {
  return RouteMapRun{matched, changed}.run(map, 0);
}

}  // namespace fedsim
