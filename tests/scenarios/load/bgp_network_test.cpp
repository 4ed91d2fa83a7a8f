#include <doctest/doctest.h>
#include <fmt/core.h>
#include <set>

#include "scenarios/generate/generate.hpp"
#include "tests/scenarios/load/routing_files.hpp"

namespace fedsim::testing {
namespace {

/// The two ends of every session agree, and no address is there twice.
void check_bgp_wiring(const Scenario& scenario) {
  const auto& routers = scenario.routing->routers;
  REQUIRE(routers.size() == scenario.nodes.size());
  std::set<Address> addresses;
  for (std::size_t node = 0; node < routers.size(); ++node) {
    for (const Interface& interface : routers[node]->interfaces) {
      CHECK(addresses.insert(interface.address).second);
      CHECK((interface.arc == kNoArc || index(scenario.tail(interface.arc)) == node));
    }
    for (const NeighborConfig& end : routers[node]->neighbors) {
      const RouterConfig& peer = *routers.at(index(end.peer));
      const NeighborConfig& other = peer.neighbors.at(end.place_at_peer);
      CHECK((index(other.peer) == node && other.address == end.local_address &&
             other.dials != end.dials && end.remote_as == peer.as_number));
      CHECK(std::ranges::count(peer.interfaces, end.address, &Interface::address) == 1);
      CHECK((end.arc == kNoArc ? end.remote_as == routers[node]->as_number
                               : scenario.head(end.arc) == end.peer));
    }
  }
}

Scenario internet_with_bgp(const std::string& routers_per_stub) {
  const auto internet = std::ranges::find(generators(), "internet", &Generator::kind);
  return generate(
      *internet,
      {{"bgp", "on"}, {"ases", "6"}, {"hosts", "400"}, {"routers-per-stub", routers_per_stub}});
}

}  // namespace

TEST_CASE("relationships make a router for each AS, with shared policy") {
  const Scenario scenario = ScenarioFiles().load(kFourAses).scenario;
  check_bgp_wiring(scenario);
  const Policy& policy = *config_named(scenario, "as3").policy;
  const auto preference = [&](std::string_view own, std::string_view other) {
    const std::string& map = settings_towards(scenario, own, other).in.route_map;
    return policy.route_maps.at(map).at(0).changes.at(0).values.at(0);
  };
  CHECK(preference("as1", "as3") > preference("as1", "as2"));
  CHECK(preference("as1", "as2") > preference("as3", "as1"));
  CHECK(settings_towards(scenario, "as3", "as4").out.route_map.empty());
  CHECK(settings_towards(scenario, "as3", "as1").out.route_map == "NO-TRANSIT");
  CHECK(settings_towards(scenario, "as3", "as1").mrai == 30s);
  CHECK(&settings_towards(scenario, "as3", "as1") == &settings_towards(scenario, "as4", "as3"));
  CHECK(config_named(scenario, "as1").policy.get() == &policy);
  CHECK(scenario.routing->logged_routers.size() == 4);
}

TEST_CASE("the settings under bgp reach every router") {
  const Scenario scenario = ScenarioFiles()
                                .load(kFourAses + R"(
  stub_defaults: true
  hold: 10s
  connect_retry: 7s
  damping: {half_life: 1min, suppress: 3000}
  delay_withdrawals: true
  fast_failover: false
  processing: {per_update: 1ms, spread: 50%}
  keepalives: all
)",
                                      {"bgp.mrai=5s"})
                                .scenario;
  const NeighborSettings& to_stub = settings_towards(scenario, "as3", "as4");
  CHECK((to_stub.sends_default_route && to_stub.out.route_map == "NOTHING"));
  CHECK_FALSE(settings_towards(scenario, "as1", "as3").sends_default_route);
  CHECK((to_stub.mrai == 5s && to_stub.keepalive == 3s && to_stub.hold == 10s &&
         to_stub.connect_retry == 7s));
  const RouterConfig& router = config_named(scenario, "as2");
  CHECK((router.damping == Damping{60s, 750, 3000, 240s}));
  CHECK((router.processing == ProcessingTime{1ms, 0s, 0.5}));
  CHECK((router.delays_withdrawals && !router.has_fast_external_failover));
  CHECK(scenario.routing->sends_every_keepalive);
}

TEST_CASE("nodes and links change what BGP made, and add hosts") {
  const Scenario scenario = ScenarioFiles()
                                .load(kFourAses + R"(
defaults: {link: {delay: 7ms}}
nodes: [h, {name: as2, domain: east}]
links:
  - {between: [as3, as1], rate: 5Mbps, queue: 9}
  - {between: [h, as4]}
)",
                                      {"links.as3-as1.queue=8", "links.0.delay=2ms"})
                                .scenario;
  check_bgp_wiring(scenario);
  REQUIRE(scenario.links.size() == 5);
  CHECK(scenario.links[0].properties.delay == 2ms);
  CHECK(scenario.links[1] ==
        LinkSpec{NodeId{0}, NodeId{2}, 1, {BitRate{5e6}, 7ms, 0, 0, false, 0, {8}}});
  CHECK(scenario.nodes.at(1) == NodeSpec{"as2", "east", 2});
  CHECK(scenario.nodes.at(4).is_host);
  const RouterConfig& host = config_named(scenario, "h");
  CHECK(host.as_number == 0);
  CHECK(host.static_routes ==
        std::vector<StaticRoute>{{{}, config_named(scenario, "as4").interfaces.back().address}});
}

TEST_CASE("flows go to announced addresses, and made-up ones avoid stated prefixes") {
  const LoadedScenario loaded = ScenarioFiles().load(kFourAses + R"(
  originate:
    - {as: 1, prefix: 100.64.0.0/10}
    - {as: 2, prefix: 100.64.0.0/24}
events: [{at: 1s, announce: {as: 3, prefix: 172.16.0.0/16}}]
flows:
  - {from: as4, to: as1}
  - {from: as4, to: as3}
  - {from: as3, to: as2, address: 100.64.0.77}
)");
  const Scenario& scenario = loaded.scenario;
  const std::vector<FlowAddresses>& addresses = scenario.routing->flow_addresses;
  CHECK(format_address(addresses.at(0).to) == "100.64.1.0");
  CHECK(format_address(addresses.at(1).to) == "172.16.0.1");
  CHECK(format_address(addresses.at(2).to) == "100.64.0.77");
  CHECK(format_address(config_named(scenario, "as1").router_id) == "172.17.0.0");
  CHECK(loaded.assumptions.empty());

  const LoadedScenario silent =
      ScenarioFiles().load(kFourAses + "flows: [{type: tcp, from: as4, to: as1}]");
  const auto made_up = orders_of<Originate>(silent.scenario);
  REQUIRE(made_up.size() == 2);
  const FlowAddresses both = silent.scenario.routing->flow_addresses.at(0);
  CHECK((made_up[0].router == "as1" && made_up[0].order.prefix.contains(both.to)));
  CHECK((made_up[1].router == "as4" && made_up[1].order.prefix.contains(both.from)));
  CHECK(has_note(silent, "made up and announced"));
}

TEST_CASE("a scenario's own routers get link-state costs and iBGP") {
  const LoadedScenario loaded = ScenarioFiles().load(R"(
bgp: {policy: shortest_path, ibgp_mrai: 2s, originate: [{as: 1, prefix: 10.0.0.0/8}]}
nodes: [{name: a, as: 1}, {name: b, as: 1}, {name: c, as: 1}, {name: x, as: 2}, {name: y, as: 2}]
links:
  - {between: [a, b], weight: 7}
  - {between: [b, c]}
  - {between: [c, x]}
  - {between: [c, x]}
  - {between: [x, y], weight: 0.5}
  - {between: [y, y]}
)");
  const Scenario& scenario = loaded.scenario;
  check_bgp_wiring(scenario);
  CHECK(config_named(scenario, "a").interfaces.at(0).igp_cost == 7);
  CHECK(config_named(scenario, "y").interfaces.at(0).igp_cost == 65535);
  CHECK(has_note(loaded, "inside 1 of the ASes are scaled"));
  CHECK(config_named(scenario, "c").neighbors.size() == 4);
  CHECK(settings_towards(scenario, "a", "c").mrai == 2s);
  CHECK(settings_towards(scenario, "c", "x") == NeighborSettings{.mrai = 30s});
  const auto announced = orders_of<Originate>(scenario);
  CHECK((announced.size() == 1 && announced.at(0).router == "c"));
}

TEST_CASE("a generated Internet has a mesh in small ASes and reflectors in large ones") {
  for (const std::size_t core_size : {32U, 36U}) {
    const Scenario scenario = internet_with_bgp(std::to_string(core_size / 4));
    check_bgp_wiring(scenario);
    std::size_t ends = 0;
    for (const auto& router : scenario.routing->routers) {
      ends += router->as_number == 1
                  ? std::ranges::count(router->neighbors, 1U, &NeighborConfig::remote_as)
                  : 0;
    }
    CHECK(ends / 2 == (core_size == 32 ? 32 * 31 / 2 : 1 + 2 * 34));
    const auto announced = orders_of<Originate>(scenario);
    for (std::size_t flow = 0; flow < scenario.flows.size(); ++flow) {
      const AsNumber as = scenario.nodes[index(scenario.flows[flow].to)].as_number;
      CHECK(std::ranges::any_of(announced, [&](const OrderAt<Originate>& one) {
        return one.order.prefix.contains(scenario.routing->flow_addresses[flow].to) &&
               config_named(scenario, one.router).as_number == as;
      }));
    }
  }
}

TEST_CASE("keys under bgp that make no network are refused") {
  ScenarioFiles files;
  files.refuses("bgp: {mrai: 1s}", "s.yaml:1: bgp: needs 'relationships', 'configs' or");
  files.refuses("bgp: {relationship: r}", "did you mean 'relationships'?");
  files.refuses("bgp: {relationships: none.txt}", "s.yaml:1: relationships: ");
  files.refuses("bgp:\n  relationships:\n    - [1, 2, 0]\n    - [2, 1, -1]", "s.yaml:4: the rel");
  files.refuses("bgp: {configs: c, stub_defaults: true}", "does not go with 'configs'");
  files.refuses(kSmallNetwork + "bgp: {policy: shortest_path}", "no node is a router");
  files.refuses(kFourAses + "  hold: 2s", "s.yaml:4: hold: must be at least 3s");
  files.refuses(kFourAses + "  hold: 9s\n  keepalive: 4s", "at most a third of 'hold'");
  files.refuses(kFourAses + "  damping: {reuse: 3000}", "must be below 'suppress'");
  files.refuses(kFourAses + "nodes: [h]", "'h' is not a router, so it is a host, and needs a link");
  files.refuses(kFourAses + "nodes: [as1, as1]", "duplicate node name");
  files.refuses(kFourAses + "links: [{between: [as1, as4]}]", "'bgp' makes no link between");
  files.refuses(kFourAses + "links: [{between: [as1, as2]}, {between: [as2, as1]}]",
                "'bgp' makes no further link");
  files.refuses(kFourAses, "cannot be changed", {"links.0.between=[as1, as4]"});
  files.refuses(kFourAses, "cannot be changed", {"nodes.as1.as=5"});
  files.refuses(
      kFourAses + "nodes: [{name: a, as: 1}, {name: b, as: 4}]\nlinks: [{between: [a, b]}]",
      "AS 1 and AS 4 have no relationship");
  files.refuses(kSmallNetwork + "flows: [{from: a, to: b, address: 10.0.0.1}]", "without 'bgp'");
}

TEST_CASE("a large network logs no updates unless it is asked to") {
  std::string star;
  for (int as = 2; as <= 1001; ++as) {
    star += fmt::format("1|{}|-1\n", as);
  }
  ScenarioFiles files;
  files.write("star.txt", star);
  const LoadedScenario loaded = files.load("bgp: {relationships: star.txt}");
  CHECK(loaded.scenario.routing->logged_routers.empty());
  CHECK(has_note(loaded, "no updates are logged"));
  CHECK(config_named(loaded.scenario, "as1").neighbors.capacity() == 1000);
  files.refuses("bgp: {relationships: star.txt, show: [{at: 1s}]}", "needs 'routers'");
}

}  // namespace fedsim::testing
