#include "scenarios/router_configs/resolve/resolve_policy.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <string_view>
#include <utility>

#include "common/text/printable.hpp"
#include "common/text/suggest.hpp"

namespace fedsim {
namespace {

constexpr std::size_t kDeepestRouteMapCalls = 10;  // As in FRR.
constexpr std::size_t kMostClausesPerRoute = 100'000;
constexpr std::array<std::string_view, 6> kPolicyKindNames{"prefix list",          "access list",
                                                           "AS-path list",         "community list",
                                                           "large-community list", "route map"};

template <class Entry>
Policy::Named<Entry> in_sequence(const PolicyDraft::Numbered<Entry>& lists) {
  Policy::Named<Entry> named;
  for (const auto& [name, entries] : lists) {
    std::vector<Entry>& list = named[name];
    for (const auto& [sequence, entry] : entries) {
      list.push_back(entry);
    }
  }
  return named;
}

PolicyKind kind_of_lists(RouteMatch::Kind kind) {
  using Kind = RouteMatch::Kind;
  switch (kind) {
    case Kind::kAddressPrefixList:
    case Kind::kNextHopPrefixList:
      return PolicyKind::kPrefixList;
    case Kind::kAddressAccessList:
    case Kind::kNextHopAccessList:
      return PolicyKind::kAccessList;
    case Kind::kAsPath:
      return PolicyKind::kAsPathList;
    case Kind::kLargeCommunity:
      return PolicyKind::kLargeCommunityList;
    default:
      return PolicyKind::kCommunityList;
  }
}

/// Follows the references from a router's settings to its lists and maps.
class PolicyChecker {
 public:
  PolicyChecker(const RouterDraft& router, Policy& policy, ConfigNotes& notes)
      : router_(router), policy_(policy), notes_(notes) {}

  void use(const RouteFilters& filters) {
    use_list({PolicyKind::kAccessList, filters.distribute_list});
    use_list({PolicyKind::kPrefixList, filters.prefix_list});
    use_list({PolicyKind::kAsPathList, filters.filter_list});
    use_map(filters.route_map);
  }

  void use_map(const std::string& name) {
    if (name.empty()) {
      return;
    }
    const PolicyName map{PolicyKind::kRouteMap, name};
    if (std::ranges::count(callers_, name) > 0) {
      mention_of(map).refuse(
          fmt::format("route maps call each other without end: {}",
                      printable(fmt::format("{}, {}", fmt::join(callers_, ", "), name))));
    }
    if (!efforts_.contains(name) && callers_.size() <= kDeepestRouteMapCalls) {
      report_unsupported(map);
      const Effort effort = is_defined(policy_.route_maps, map) ? use_clauses(name) : Effort{};
      efforts_[name] = effort;
    }
    if (callers_.size() + efforts_[name].depth > kDeepestRouteMapCalls) {
      mention_of(map).refuse(
          fmt::format("route maps call each other more than {} deep", kDeepestRouteMapCalls));
    }
    if (efforts_[name].clauses > kMostClausesPerRoute) {
      mention_of(map).refuse(fmt::format("with its calls, route map '{}' has more than {} clauses",
                                         printable(name), kMostClausesPerRoute));
    }
  }

 private:
  struct Effort {
    std::size_t clauses = 0;
    std::size_t depth = 0;
  };

  Effort use_clauses(const std::string& name) {
    Effort effort;
    callers_.push_back(name);
    for (const RouteMapClause& clause : policy_.route_maps.at(name)) {
      for (const RouteMatch& match : clause.matches) {
        for (const std::string& list : match.lists) {
          use_list({kind_of_lists(match.kind), list});
        }
      }
      for (const RouteChange& change : clause.changes) {
        const bool is_large = change.kind == RouteChange::Kind::kDeleteLargeCommunities;
        use_list(
            {is_large ? PolicyKind::kLargeCommunityList : PolicyKind::kCommunityList, change.list});
      }
      ++effort.clauses;
      if (!clause.calls.empty()) {
        use_map(clause.calls);
        effort.clauses += efforts_[clause.calls].clauses;
        effort.depth = std::max(effort.depth, efforts_[clause.calls].depth + 1);
      }
    }
    callers_.pop_back();
    return effort;
  }

  void use_list(const PolicyName& list) {
    if (list.second.empty() || !used_lists_.insert(list).second) {
      return;
    }
    report_unsupported(list);
    if (list.first == PolicyKind::kPrefixList) {
      fill_in_as_ios(policy_.prefix_lists, list, PrefixRule{.longest = Prefix::kHostLength});
    } else if (list.first == PolicyKind::kAccessList) {
      fill_in_as_ios(policy_.access_lists, list, AccessRule{});
    } else if (list.first == PolicyKind::kAsPathList) {
      is_defined(policy_.as_path_lists, list);
    } else if (list.first == PolicyKind::kCommunityList) {
      is_defined(policy_.community_lists, list);
    } else {
      is_defined(policy_.large_community_lists, list);
    }
  }

  /// To IOS, an undefined list of these kinds permits everything.
  template <class Rule>
  void fill_in_as_ios(Policy::Named<Rule>& lists, const PolicyName& list, Rule anything) {
    const bool is_ios = router_.dialect.is_cisco();
    if (!is_defined(lists, list, is_ios ? "every route" : "no route") && is_ios) {
      anything.sequence = 5;
      lists[list.second] = {anything};
    }
  }

  template <class Entry>
  bool is_defined(const Policy::Named<Entry>& lists, const PolicyName& wanted,
                  std::string_view permitted = "no route") {
    if (lists.contains(wanted.second)) {
      return true;
    }
    std::vector<std::string_view> known;
    for (auto list = lists.begin(); list != lists.end() && known.size() < 100; ++list) {
      known.emplace_back(list->first);
    }
    notes_.warn(
        mention_of(wanted),
        fmt::format("{} '{}' is not defined, so it permits {}{}",
                    kPolicyKindNames.at(static_cast<std::size_t>(wanted.first)),
                    printable(wanted.second), permitted, did_you_mean(wanted.second, known)));
    return false;
  }

  void report_unsupported(const PolicyName& name) {
    const auto [first, last] = router_.policy.unsupported.equal_range(name);
    for (auto line = first; line != last; ++line) {
      notes_.lack(line->second.first, line->second.second);
    }
  }

  [[nodiscard]] ConfigPlace mention_of(const PolicyName& name) const {
    const auto mention = router_.policy.mentions.find(name);
    return mention == router_.policy.mentions.end() ? ConfigPlace{} : mention->second;
  }

  const RouterDraft& router_;
  Policy& policy_;
  ConfigNotes& notes_;
  std::set<PolicyName> used_lists_;
  std::map<std::string, Effort> efforts_;
  std::vector<std::string> callers_;
};

}  // namespace

Policy resolve_policy(const RouterDraft& router, const RouterConfig& config, ConfigNotes& notes) {
  const PolicyDraft& draft = router.policy;
  Policy policy{in_sequence(draft.prefix_lists),          in_sequence(draft.access_lists),
                in_sequence(draft.as_path_lists),         in_sequence(draft.community_lists),
                in_sequence(draft.large_community_lists), in_sequence(draft.route_maps)};
  for (const auto& clause : draft.ipv6_clauses) {
    std::erase_if(policy.route_maps[clause.first],
                  [&](const RouteMapClause& known) { return known.sequence == clause.second; });
  }
  PolicyChecker checker(router, policy, notes);
  for (const NeighborConfig& neighbor : config.neighbors) {
    checker.use(neighbor.settings->in);
    checker.use(neighbor.settings->out);
    checker.use_map(neighbor.settings->unsuppress_map);
    checker.use_map(neighbor.settings->default_route_map);
  }
  for (const AnnouncedNetwork& network : config.networks) {
    checker.use_map(network.route_map);
  }
  for (const auto* rules : {&config.into_bgp, &config.into_igp}) {
    for (const Redistribution& rule : *rules) {
      checker.use_map(rule.route_map);
    }
  }
  for (const Aggregate& aggregate : config.aggregates) {
    checker.use_map(aggregate.route_map);
    checker.use_map(aggregate.suppress_map);
  }
  return policy;
}

}  // namespace fedsim
