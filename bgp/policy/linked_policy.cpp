#include "bgp/policy/linked_policy.hpp"

#include <algorithm>
#include <mutex>
#include <set>
#include <utility>

#include "scenarios/routing/filter_lists.hpp"

namespace fedsim {
namespace {

struct LinkedPolicyCache {
  std::mutex mutex;
  std::map<const Policy*, std::weak_ptr<const LinkedPolicy>> policies;
};

LinkedPolicyCache& linked_policy_cache() {
  // Never destroyed, since static objects may hold routers.
  static auto* const cache = new LinkedPolicyCache;
  return *cache;
}

template <class Value>
const Value* find_definition(const std::map<std::string, Value, std::less<>>& named,
                             std::string_view name) {
  const auto found = named.find(name);
  return name.empty() || found == named.end() ? nullptr : &found->second;
}

bool defined_alike(const auto& a, const auto& b, std::string_view name) {
  const auto* in_a = find_definition(a, name);
  const auto* in_b = find_definition(b, name);
  return in_a != nullptr && in_b != nullptr ? *in_a == *in_b : in_a == in_b;
}

}  // namespace

bool LinkedFilters::lists_permit(Prefix prefix, const AsPath& path) const {
  return !names_undefined_list &&
         (distribute_list == nullptr || list_permits(*distribute_list, prefix)) &&
         (prefix_list == nullptr || list_permits(*prefix_list, prefix)) &&
         (filter_list == nullptr || list_permits(*filter_list, path));
}

std::shared_ptr<const LinkedPolicy> LinkedPolicy::of(const std::shared_ptr<const Policy>& policy) {
  const auto forget = [](const LinkedPolicy* linked) {
    const std::unique_ptr<const LinkedPolicy> owner(linked);
    LinkedPolicyCache& cache = linked_policy_cache();
    const std::lock_guard lock(cache.mutex);
    const auto entry = cache.policies.find(linked->policy_.get());
    if (entry != cache.policies.end() && entry->second.expired()) {
      cache.policies.erase(entry);
    }
  };
  LinkedPolicyCache& cache = linked_policy_cache();
  const std::lock_guard lock(cache.mutex);
  std::weak_ptr<const LinkedPolicy>& entry = cache.policies[policy.get()];
  std::shared_ptr<const LinkedPolicy> linked = entry.lock();
  if (!linked) {
    linked = std::shared_ptr<const LinkedPolicy>(new LinkedPolicy(policy), forget);
    entry = linked;
  }
  return linked;
}

LinkedPolicy::LinkedPolicy(std::shared_ptr<const Policy> policy) : policy_(std::move(policy)) {
  for (const auto& [name, clauses] : policy_->route_maps) {
    route_maps_.try_emplace(name);
  }
  for (const auto& [name, clauses] : policy_->route_maps) {
    for (const RouteMapClause& clause : clauses) {
      route_maps_[name].clauses.push_back(link(clause));
    }
  }
}

NamedLists LinkedPolicy::lists(std::string_view name) const {
  return {find_definition(policy_->prefix_lists, name),
          find_definition(policy_->access_lists, name),
          find_definition(policy_->as_path_lists, name),
          find_definition(policy_->community_lists, name),
          find_definition(policy_->large_community_lists, name)};
}

LinkedRouteMap::Clause LinkedPolicy::link(const RouteMapClause& clause) {
  LinkedRouteMap::Clause linked{.text = &clause,
                                .calls = find_definition(route_maps_, clause.calls)};
  for (const RouteMatch& match : clause.matches) {
    tells_peers_apart_ |= match.kind == RouteMatch::Kind::kPeer;
    linked.matches.push_back({&match, {}});
    for (const std::string& name : match.lists) {
      linked.matches.back().lists.push_back(lists(name));
    }
  }
  for (const RouteChange& change : clause.changes) {
    linked.changes.push_back({&change, lists(change.list)});
  }
  return linked;
}

const LinkedRouteMap* LinkedPolicy::route_map(std::string_view name) const {
  const LinkedRouteMap* const map = find_definition(route_maps_, name);
  return map != nullptr || name.empty() ? map : &undefined_map_;
}

LinkedFilters LinkedPolicy::link(const RouteFilters& filters) const {
  LinkedFilters linked{find_definition(policy_->access_lists, filters.distribute_list),
                       find_definition(policy_->prefix_lists, filters.prefix_list),
                       find_definition(policy_->as_path_lists, filters.filter_list),
                       route_map(filters.route_map)};
  linked.names_undefined_list =
      (linked.distribute_list == nullptr && !filters.distribute_list.empty()) ||
      (linked.prefix_list == nullptr && !filters.prefix_list.empty()) ||
      (linked.filter_list == nullptr && !filters.filter_list.empty());
  return linked;
}

bool filters_alike(const RouteFilters& filters, const Policy& a, const Policy& b) {
  std::set<std::string_view> lists{filters.distribute_list, filters.prefix_list,
                                   filters.filter_list};
  std::set<std::string_view> seen_maps;
  std::vector<std::string_view> maps{filters.route_map};
  while (!maps.empty()) {
    const std::string_view name = maps.back();
    maps.pop_back();
    if (!defined_alike(a.route_maps, b.route_maps, name)) {
      return false;
    }
    const auto* const clauses = find_definition(a.route_maps, name);
    if (clauses == nullptr || !seen_maps.insert(name).second) {
      continue;
    }
    for (const RouteMapClause& clause : *clauses) {
      maps.emplace_back(clause.calls);
      for (const RouteMatch& match : clause.matches) {
        lists.insert(match.lists.begin(), match.lists.end());
      }
      for (const RouteChange& change : clause.changes) {
        lists.insert(change.list);
      }
    }
  }
  return std::ranges::all_of(lists, [&](std::string_view name) {
    return defined_alike(a.prefix_lists, b.prefix_lists, name) &&
           defined_alike(a.access_lists, b.access_lists, name) &&
           defined_alike(a.as_path_lists, b.as_path_lists, name) &&
           defined_alike(a.community_lists, b.community_lists, name) &&
           defined_alike(a.large_community_lists, b.large_community_lists, name);
  });
}

}  // namespace fedsim
