#include "bgp/rules/own_routes.hpp"

#include <algorithm>
#include <string_view>
#include <utility>

#include "bgp/rules/import_rules.hpp"

namespace fedsim {
namespace {

constexpr std::uint32_t kOwnRouteWeight = 32768;

std::optional<BgpPath> own_path_through(const RouterSetup& setup, std::string_view route_map,
                                        PolicyRoute route, std::uint32_t from) {
  if (!passes_route_map(setup.policy().route_map(route_map), route)) {
    return std::nullopt;
  }
  return to_bgp_path(std::move(route), from);
}

Address far_address_across(const RouterConfig& config, ArcId arc) {
  const auto interface = std::ranges::find(config.interfaces, arc, &Interface::arc);
  return interface == config.interfaces.end() ? Address{} : interface->far_address;
}

}  // namespace

PolicyRoute blank_own_route(const RouterSetup& setup, Prefix prefix) {
  return {.prefix = prefix,
          .attributes = {.med = 0},
          .weight = kOwnRouteWeight,
          .unset_local_preference = setup.config().best_path.default_local_preference};
}

std::optional<BgpPath> network_path(const RouterSetup& setup, Prefix prefix) {
  const AnnouncedNetwork* const network = setup.network(prefix);
  return own_path_through(setup, network != nullptr ? network->route_map : std::string_view{},
                          blank_own_route(setup, prefix), BgpPath::kNetwork);
}

std::optional<BgpPath> redistributed_path(const RouterSetup& setup, Prefix prefix,
                                          const SelectedRoute& selected) {
  const RouterConfig& config = setup.config();
  const auto rule = std::ranges::find(config.into_bgp, selected.source, &Redistribution::source);
  if (rule == config.into_bgp.end() || selected.source == RouteSource::kBgp) {
    return std::nullopt;
  }
  PolicyRoute route = blank_own_route(setup, prefix);
  route.source = selected.source;
  route.tag = selected.tag;
  route.attributes.origin = Origin::kIncomplete;
  route.attributes.med = rule->metric.value_or(selected.metric);
  route.attributes.next_hop = selected.source == RouteSource::kIgp
                                  ? far_address_across(config, selected.arc)
                                  : selected.gateway;
  return own_path_through(setup, rule->route_map, std::move(route),
                          BgpPath::kConnected + index(selected.source));
}

std::optional<BgpPath> aggregate_path(const RouterSetup& setup, const Aggregate& aggregate,
                                      const AggregateTally& tally) {
  std::optional<PathAttributes> sum = tally.sum();
  if (!sum) {
    return std::nullopt;
  }
  PolicyRoute route = blank_own_route(setup, aggregate.prefix);
  sum->med = route.attributes.med;
  sum->origin = aggregate.origin.value_or(sum->origin);
  sum->is_atomic_aggregate = !aggregate.has_as_set;
  sum->aggregator_as = setup.public_as();
  sum->aggregator = setup.config().router_id;
  route.attributes = std::move(*sum);
  return own_path_through(setup, aggregate.route_map, std::move(route), BgpPath::kAggregate);
}

bool is_suppressed_by_aggregate(const RouterSetup& setup, Prefix prefix, const BgpPath& path) {
  return std::ranges::any_of(setup.config().aggregates, [&](const Aggregate& aggregate) {
    if (!is_part_of(aggregate, prefix, path)) {
      return false;
    }
    // FRR shows a suppress map the prefix alone.
    PolicyRoute bare{prefix};
    const LinkedRouteMap* const map = setup.policy().route_map(aggregate.suppress_map);
    return aggregate.is_summary_only || (map != nullptr && passes_route_map(map, bare));
  });
}

}  // namespace fedsim
