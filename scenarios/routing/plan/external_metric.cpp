#include "scenarios/routing/plan/external_metric.hpp"

#include <algorithm>
#include <string>

#include "scenarios/routing/filter_lists.hpp"

namespace fedsim {
namespace {

constexpr std::uint32_t kDefaultExternalMetric = 20;
constexpr std::uint32_t kLargestExternalMetric = 0xfffffe;

template <class Rule>
bool some_list_permits(const Policy::Named<Rule>& lists, const RouteMatch& match, Prefix prefix) {
  return std::ranges::any_of(match.lists, [&](const std::string& name) {
    const auto list = lists.find(name);
    return list != lists.end() && list_permits(list->second, prefix);
  });
}

/// One route's way through a route map and those that it calls.
class ExternalRouteFilter {
 public:
  ExternalRouteFilter(const StaticRoute& route, const Policy& policy, std::uint32_t metric)
      : route_(route), policy_(policy), metric_(metric) {}

  [[nodiscard]] std::uint32_t metric() const { return metric_; }

  bool passes(const std::string& name) {
    const auto map = policy_.route_maps.find(name);
    if (map == policy_.route_maps.end() || ++maps_entered_ > kMostMaps) {
      return false;
    }
    bool is_permitted = false;
    std::uint32_t first_sequence = 0;
    for (const RouteMapClause& clause : map->second) {
      if (clause.sequence < first_sequence) {
        continue;
      }
      is_permitted =
          std::ranges::all_of(clause.matches, [this](const auto& match) { return holds(match); });
      if (!is_permitted) {
        continue;
      }
      std::ranges::for_each(clause.changes, [this](const auto& change) { apply(change); });
      if (!clause.permits || (!clause.calls.empty() && !passes(clause.calls))) {
        return false;
      }
      if (!clause.continues_at) {
        break;
      }
      first_sequence = *clause.continues_at;
    }
    return is_permitted;
  }

 private:
  /// Ends maps that call each other.
  static constexpr int kMostMaps = 100;

  [[nodiscard]] bool holds(const RouteMatch& match) const {
    const Prefix gateway{route_.gateway, Prefix::kHostLength};
    switch (match.kind) {
      case RouteMatch::Kind::kAddressPrefixList:
        return some_list_permits(policy_.prefix_lists, match, route_.prefix);
      case RouteMatch::Kind::kAddressAccessList:
        return some_list_permits(policy_.access_lists, match, route_.prefix);
      case RouteMatch::Kind::kNextHopPrefixList:
        return some_list_permits(policy_.prefix_lists, match, gateway);
      case RouteMatch::Kind::kNextHopAccessList:
        return some_list_permits(policy_.access_lists, match, gateway);
      case RouteMatch::Kind::kTag:
        return route_.tag == match.value;
      default:
        return true;
    }
  }

  void apply(const RouteChange& change) {
    if (change.kind == RouteChange::Kind::kMetric) {
      metric_ = std::min(change.values[0], kLargestExternalMetric);
    } else if (change.kind == RouteChange::Kind::kAddMetric) {
      metric_ += std::min(change.values[0], kLargestExternalMetric - metric_);
    } else if (change.kind == RouteChange::Kind::kSubtractMetric) {
      metric_ -= std::min(change.values[0], metric_);
    }
  }

  const StaticRoute& route_;
  const Policy& policy_;
  std::uint32_t metric_;
  int maps_entered_ = 0;
};

}  // namespace

std::optional<std::uint32_t> external_metric(const StaticRoute& route, const Redistribution& rule,
                                             const Policy& policy) {
  ExternalRouteFilter filter(
      route, policy,
      std::min(rule.metric.value_or(kDefaultExternalMetric), kLargestExternalMetric));
  if (!rule.route_map.empty() && !filter.passes(rule.route_map)) {
    return std::nullopt;
  }
  return filter.metric();
}

}  // namespace fedsim
