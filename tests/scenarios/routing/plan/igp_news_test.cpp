#include <doctest/doctest.h>
#include <fmt/format.h>

#include <string>

#include "tests/scenarios/routing/plan/plan_models.hpp"

namespace fedsim::testing {
namespace {

/// Router n has the loopback 1.0.0.n/24 first. Link l is 10.0.l.0/24, and all is in the IGP.
std::vector<RouterConfig> igp_configs(const Scenario& scenario) {
  std::vector<RouterConfig> configs(scenario.nodes.size());
  for (std::uint32_t node = 0; node < configs.size(); ++node) {
    configs[node].policy = std::make_shared<Policy>();
    configs[node].interfaces = {{.address = Address{0x01000000 + node},
                                 .length = 24,
                                 .is_in_igp = true,
                                 .is_loopback = true}};
  }
  for (std::uint32_t arc = 0; arc < scenario.arc_count(); ++arc) {
    if (scenario.tail(ArcId{arc}) != scenario.head(ArcId{arc})) {
      configs[index(scenario.tail(ArcId{arc}))].interfaces.push_back(
          {.address = Address{0x0a000001 + (arc / 2 << 8) + arc % 2},
           .arc = ArcId{arc},
           .length = 24,
           .is_in_igp = true});
    }
  }
  return configs;
}

void install_configs(RoutingSpec& spec, const std::vector<RouterConfig>& configs) {
  spec.routers.clear();
  for (const RouterConfig& config : configs) {
    spec.routers.push_back(std::make_shared<RouterConfig>(config));
  }
}

std::map<Prefix, IgpRoute> igp_table(const RoutingPlan& plan, Time now, NodeId node) {
  std::map<Prefix, IgpRoute> table;
  bool has_repeats = false;
  for (const auto& [at, router, order] : plan.orders) {
    if (at > now || router != node) {
      continue;
    }
    if (const auto* power = std::get_if<SwitchPower>(&order); power && !power->is_on) {
      table.clear();
    } else if (const auto* news = std::get_if<IgpNews>(&order)) {
      for (const IgpRoute& route : news->routes) {
        has_repeats |= route.arc == kNoArc ? table.erase(route.prefix) == 0
                                           : std::exchange(table[route.prefix], route) == route;
      }
    }
  }
  REQUIRE_FALSE(has_repeats);
  return table;
}

/// Three routers in a ring: link 0 joins 0 and 1, link 1 joins 1 and 2, and link 2 joins 2 and 0.
class IgpTriangle {
 public:
  IgpTriangle() : scenario(unlinked_nodes(3)), spec(add_routing(scenario)) {
    for (std::size_t node = 0; node < 3; ++node) {
      link_nodes(scenario, node, (node + 1) % 3, 2ms);
    }
    configs = igp_configs(scenario);
  }

  RouterConfig& reconfigure(Time at, std::uint32_t router) {
    const auto config = std::make_shared<RouterConfig>(configs[router]);
    spec.orders.push_back({at, NodeId{router}, Reconfigure{config}});
    return *config;
  }
  RoutingPlan plan() {
    install_configs(spec, configs);
    return plan_routing(scenario);
  }
  /// All that a router is told of its links, and of one prefix.
  std::string story(std::uint32_t node, std::string_view prefix) {
    std::vector<std::string> told;
    for (const auto& [at, router, order] : plan().orders) {
      const auto* link = std::get_if<LinkNews>(&order);
      const auto* news = std::get_if<IgpNews>(&order);
      if (router == NodeId{node} && link != nullptr) {
        told.push_back(
            fmt::format("{}: {} {}", at / 1ms, link_of(link->arc), link->is_up ? "up" : "down"));
      } else if (router == NodeId{node} && news != nullptr) {
        for (const IgpRoute& route : news->routes) {
          if (route.prefix == parse_prefix(prefix)) {
            told.push_back(route.arc == kNoArc ? fmt::format("{}: none", at / 1ms)
                                               : fmt::format("{}: by {} for {}", at / 1ms,
                                                             link_of(route.arc), route.cost));
          }
        }
      }
    }
    return fmt::format("{}", fmt::join(told, ", "));
  }

  Scenario scenario;
  RoutingSpec& spec;
  std::vector<RouterConfig> configs;
};

TEST_CASE("planned routes to loopbacks are those of routers that are played out tick by tick") {
  for (std::uint64_t seed = 0; seed < 120; ++seed) {
    CAPTURE(seed);
    RandomStream random(seed, 1, Purpose::kTest);
    Scenario scenario;
    RoutingSpec& spec = make_failing_network(scenario, random);
    std::vector<RouterConfig> configs = igp_configs(scenario);
    std::map<ArcId, std::int64_t> all_costs;
    for (RouterConfig& config : configs) {
      for (Interface& interface : std::span(config.interfaces).subspan(1)) {
        all_costs[interface.arc] = interface.igp_cost = one_of<std::uint16_t>(random, {1, 1, 2, 5});
      }
    }
    install_configs(spec, configs);
    const RoutingPlan plan = plan_routing(scenario);
    REQUIRE(std::ranges::is_sorted(plan.orders, {}, &TimedOrder::at));
    const TickingRouters model(scenario, kRandomFailureTicks);
    for (std::uint32_t node = 0; node < configs.size(); ++node) {
      std::map<Prefix, IgpRoute> expected;
      for (int tick = 0; tick < kRandomFailureTicks; ++tick) {
        const auto& view = model.view(tick, NodeId{node});
        if (tick == 0 || view != model.view(tick - 1, NodeId{node})) {
          auto costs = all_costs;
          std::erase_if(costs,
                        [&](auto arc) { return !view || view->contains(link_of(arc.first)); });
          const PlainDistances distances(scenario, costs);
          expected.clear();
          for (std::uint32_t to = 0; to < configs.size(); ++to) {
            const Prefix loopback{configs[to].interfaces[0].address, 32};
            if (const auto arcs = distances.first_arcs(NodeId{node}, NodeId{to}); !arcs.empty()) {
              const std::int64_t cost = distances.between(NodeId{node}, NodeId{to});
              expected[loopback] = {loopback, arcs.front(), static_cast<std::uint32_t>(cost)};
            }
          }
        }
        auto table = igp_table(plan, tick * 1ms, NodeId{node});
        std::erase_if(table, [](const auto& entry) { return entry.first.length != 32; });
        CAPTURE(tick);
        REQUIRE(table == expected);
      }
    }
  }
}

TEST_CASE_FIXTURE(IgpTriangle, "a planned subnet costs the way to a router and its interface") {
  CHECK(story(0, "10.0.1.0/24") == "0: by 0 for 20");
  CHECK(story(0, "10.0.0.0/24").empty());
  CHECK(story(0, "1.0.0.0/24").empty());
  configs[2].interfaces[1].igp_cost = 3;
  spec.link_events = {{1s, 1, false}};
  CHECK(story(0, "10.0.1.0/24") == "0: by 2 for 13, 1063: none");
}

TEST_CASE_FIXTURE(IgpTriangle, "planned routes follow a new configuration") {
  SUBCASE("a cost, which counts one way") {
    reconfigure(1s, 0).interfaces[1].igp_cost = 50;
    CHECK(story(0, "1.0.0.1/32") == "0: by 0 for 10, 1050: by 2 for 20");
    CHECK(story(1, "1.0.0.0/32") == "0: by 0 for 10");
  }
  SUBCASE("a passive interface") {
    reconfigure(1s, 0).interfaces[1].is_passive = true;
    CHECK(story(1, "1.0.0.0/32") == "0: by 0 for 10, 1056: by 1 for 20");
    CHECK(plan().outages.empty());
  }
  SUBCASE("an interface that is shut down for a while") {
    reconfigure(1s, 0).interfaces[1].is_shut_down = true;
    reconfigure(2s, 0);
    CHECK(plan().outages.at(0) == std::vector<Outage>{{1s, 2s}});
    CHECK(story(1, "1.0.0.0/32") ==
          "0: by 0 for 10, 1010: 0 down, 1056: by 1 for 20, 2010: 0 up, 2060: by 0 for 10");
  }
  SUBCASE("a router that joins") {
    reconfigure(1s, 0);
    configs[0].interfaces[1].is_in_igp = configs[0].interfaces[2].is_in_igp = false;
    CHECK(story(1, "1.0.0.0/32") == "1053: by 0 for 10");
    CHECK(story(0, "1.0.0.2/32") == "1050: by 2 for 10");
  }
}

TEST_CASE_FIXTURE(IgpTriangle, "a plan tells a router that comes on of its dead links and routes") {
  spec.orders = {{1s, NodeId{0}, SwitchPower{false}}, {3s, NodeId{0}, SwitchPower{true}}};
  spec.link_events = {{2s, 0, false}};
  CHECK(story(0, "1.0.0.2/32") == "0: by 2 for 10, 3000: 0 down, 3063: by 2 for 10");
  CHECK(story(1, "1.0.0.0/32") == "0: by 0 for 10, 1010: 0 down, 1060: none, 3063: by 1 for 20");
}

TEST_CASE_FIXTURE(IgpTriangle, "a plan starts converged around what is out at time zero") {
  SUBCASE("by an event") {
    spec.link_events = {{0s, 0, false}};
  }
  SUBCASE("by configuration") {
    configs[1].interfaces[1].is_shut_down = true;
  }
  CHECK(story(0, "1.0.0.1/32") == "0: 0 down, 0: by 2 for 20");
}

TEST_CASE_FIXTURE(IgpTriangle, "planned external routes go by metric, and then by distance") {
  const Prefix outside = *parse_prefix("50.0.0.0/8");
  configs[0].interfaces[1].igp_cost = 15;
  for (const int router : {1, 2}) {
    configs[router].static_routes = {{.prefix = outside, .tag = 7}, {.prefix = Prefix{}}};
    configs[router].into_igp = {{.source = RouteSource::kStatic}};
  }
  CHECK(story(0, "50.0.0.0/8") == "0: by 2 for 20");
  CHECK(story(0, "0.0.0.0/0").empty());
  SUBCASE("a lower metric") {
    configs[1].into_igp[0].metric = 19;
    CHECK(story(0, "50.0.0.0/8") == "0: by 0 for 19");
  }
  SUBCASE("an internal route comes first") {
    configs[1].interfaces.push_back(
        {.address = *parse_address("50.0.0.1"), .igp_cost = 900, .length = 8, .is_in_igp = true});
    CHECK(story(0, "50.0.0.0/8") == "0: by 0 for 915");
  }
  SUBCASE("a static route goes with the link to its gateway") {
    configs[2].static_routes[0].gateway = *parse_address("60.0.0.1");
    configs[2].static_routes.push_back({*parse_prefix("60.0.0.0/8"), *parse_address("10.0.1.1")});
    spec.link_events = {{1s, 1, false}};
    CHECK(story(0, "50.0.0.0/8") == "0: by 2 for 20, 1063: by 0 for 20");
  }
  SUBCASE("connected routes and the default") {
    configs[1].interfaces[0].is_in_igp = false;
    configs[1].into_igp = {{.source = RouteSource::kConnected}};
    configs[1].offers_igp_default = true;
    CHECK(story(0, "1.0.0.0/24") == "0: by 0 for 20");
    CHECK(story(0, "0.0.0.0/0") == "0: by 0 for 1");
  }
  SUBCASE("a route map") {
    const auto policy = std::make_shared<Policy>();
    configs[2].policy = policy;
    configs[2].into_igp[0].route_map = "out";
    CHECK(story(0, "50.0.0.0/8") == "0: by 0 for 20");
    policy->prefix_lists["long"] = {{.prefix = outside, .shortest = 9, .longest = 32}};
    policy->route_maps["out"] = {
        {10, false, {{RouteMatch::Kind::kAddressPrefixList, {"long"}}}},
        {20, true, {{RouteMatch::Kind::kTag, {}, 7}}, {{RouteChange::Kind::kMetric, {5}}}}};
    CHECK(story(0, "50.0.0.0/8") == "0: by 2 for 5");
    policy->route_maps["out"][1].calls = "out";
    CHECK(story(0, "50.0.0.0/8") == "0: by 0 for 20");
  }
}

TEST_CASE_FIXTURE(IgpTriangle,
                  "like subnets are planned as one, until something tells them apart") {
  for (const char* address : {"20.0.0.1", "20.0.1.1", "20.0.2.1", "20.0.3.1"}) {
    configs[1].interfaces.push_back(
        {.address = *parse_address(address), .length = 24, .is_in_igp = true});
  }
  const auto expect_split = [this](std::string_view whole, std::string_view part) {
    CHECK(story(0, "20.0.0.0/22") == whole);
    CHECK(story(0, "20.0.2.0/23") == part);
  };
  SUBCASE("nothing") {
    expect_split("0: by 0 for 20", "");
    CHECK(story(0, "20.0.0.0/24").empty());
  }
  SUBCASE("a cost") {
    reconfigure(1s, 1).interfaces[3].igp_cost = 5;
    expect_split("0: by 0 for 20, 1053: none", "1053: by 0 for 20");
  }
  SUBCASE("an announcement, which the split comes before") {
    spec.orders = {{1s, NodeId{2}, Originate{*parse_prefix("20.0.0.0/23")}}};
    expect_split("0: by 0 for 20, 1000: none", "1000: by 0 for 20");
    CHECK(story(0, "20.0.1.0/24") == "1000: by 0 for 20");
    CHECK(std::holds_alternative<Originate>(plan().orders.back().order));
  }
  SUBCASE("a static route") {
    configs[2].static_routes = {{.prefix = *parse_prefix("20.0.0.0/24"), .distance = 200}};
    expect_split("", "0: by 0 for 20");
  }
  SUBCASE("a subnet around them") {
    configs[0].interfaces.push_back({.address = *parse_address("20.0.0.9"), .length = 22});
    expect_split("", "0: by 0 for 20");
  }
  SUBCASE("a link-state route to the whole") {
    configs[2].interfaces.push_back(
        {.address = *parse_address("20.0.0.9"), .length = 22, .is_in_igp = true});
    expect_split("0: by 2 for 20", "0: by 0 for 20");
  }
  SUBCASE("redistribution into BGP") {
    reconfigure(1s, 2).into_bgp = {{.source = RouteSource::kIgp}};
    expect_split("0: by 0 for 20, 1000: none", "");
    CHECK(story(0, "20.0.3.0/24") == "1000: by 0 for 20");
  }
}

TEST_CASE_FIXTURE(IgpTriangle, "without link-state routing, a plan adds only the news of links") {
  for (RouterConfig& config : configs) {
    for (Interface& interface : config.interfaces) {
      interface.is_in_igp = false;
    }
  }
  CHECK(plan().orders.empty());
  spec.link_events = {{1s, 2, false}, {1004ms, 2, true}};
  CHECK(story(0, "1.0.0.1/32") == "1010: 2 down, 1014: 2 up");
  CHECK(plan().orders.size() == 4);
}

}  // namespace
}  // namespace fedsim::testing
