#pragma once

#include <map>
#include <memory>
#include <string>
#include <string_view>
#include <vector>

#include "scenarios/model/routing/neighbor_config.hpp"
#include "scenarios/model/routing/policy.hpp"

namespace fedsim {

/// The lists of every kind that have one name. Those that are not defined are null.
struct NamedLists {
  const std::vector<PrefixRule>* prefixes = nullptr;
  const std::vector<AccessRule>* access = nullptr;
  const std::vector<AsPathRule>* as_paths = nullptr;
  const std::vector<CommunityRule<Community>>* communities = nullptr;
  const std::vector<CommunityRule<LargeCommunity>>* large_communities = nullptr;
};

struct LinkedRouteMap {
  struct Match {
    const RouteMatch* line = nullptr;
    std::vector<NamedLists> lists;
  };
  struct Change {
    const RouteChange* line = nullptr;
    NamedLists list;
  };
  struct Clause {
    const RouteMapClause* text = nullptr;
    std::vector<Match> matches;
    std::vector<Change> changes;
    const LinkedRouteMap* calls = nullptr;
  };

  std::vector<Clause> clauses;
};

/// RouteFilters with their names looked up. Those that are not set are null.
struct LinkedFilters {
  const std::vector<AccessRule>* distribute_list = nullptr;
  const std::vector<PrefixRule>* prefix_list = nullptr;
  const std::vector<AsPathRule>* filter_list = nullptr;
  const LinkedRouteMap* route_map = nullptr;
  bool names_undefined_list = false;

  [[nodiscard]] bool lists_permit(Prefix prefix, const AsPath& path) const;
};

/// A policy in which names have become pointers.
class LinkedPolicy {
 public:
  /// Routers that share a policy get the same object.
  [[nodiscard]] static std::shared_ptr<const LinkedPolicy> of(
      const std::shared_ptr<const Policy>& policy);

  LinkedPolicy(const LinkedPolicy&) = delete;
  LinkedPolicy& operator=(const LinkedPolicy&) = delete;
  ~LinkedPolicy() = default;

  /// Null for the empty name. An undefined map has no clauses, and so denies everything.
  [[nodiscard]] const LinkedRouteMap* route_map(std::string_view name) const;
  [[nodiscard]] LinkedFilters link(const RouteFilters& filters) const;
  /// Whether any map has `match peer`.
  [[nodiscard]] bool tells_peers_apart() const { return tells_peers_apart_; }

 private:
  explicit LinkedPolicy(std::shared_ptr<const Policy> policy);

  [[nodiscard]] NamedLists lists(std::string_view name) const;
  [[nodiscard]] LinkedRouteMap::Clause link(const RouteMapClause& clause);

  std::shared_ptr<const Policy> policy_;
  std::map<std::string, LinkedRouteMap, std::less<>> route_maps_;
  LinkedRouteMap undefined_map_;
  bool tells_peers_apart_ = false;
};

/// Whether the lists and maps that the filters use, directly or not, are the same in both policies.
[[nodiscard]] bool filters_alike(const RouteFilters& filters, const Policy& a, const Policy& b);

}  // namespace fedsim
