#include <doctest/doctest.h>
#include <sstream>

#include "common/wire/wire.hpp"
#include "scenarios/load/export_configs.hpp"
#include "tests/scenarios/load/routing_files.hpp"

namespace fedsim::testing {
namespace {

std::string written_scenario_text(const Scenario& scenario) {
  std::ostringstream text;
  write_scenario(scenario, text);
  return text.str();
}

/// It is read back in another folder. Returns the text.
std::string check_routing_reads_back(const Scenario& scenario) {
  std::string text = written_scenario_text(scenario);
  const Scenario again = ScenarioFiles().load(text).scenario;
  CHECK(again.nodes == scenario.nodes);
  CHECK(again.links == scenario.links);
  CHECK(written_scenario_text(again) == text);
  const RoutingSpec& before = *scenario.routing;
  const RoutingSpec& after = *again.routing;
  CHECK((to_wire(after.routers) == to_wire(before.routers)));
  CHECK((to_wire(after.orders) == to_wire(before.orders)));
  CHECK(std::ranges::equal(after.events, before.events, {}, &NamedEvent::description,
                           &NamedEvent::description));
  CHECK(std::ranges::equal(after.flow_addresses, before.flow_addresses, {}, &FlowAddresses::to,
                           &FlowAddresses::to));
  return text;
}

const std::string kConfiguredExtras = R"(  mrai: 3s
nodes: [h]
links:
  - {between: [r1, r2]}
  - {between: [r2, r1], delay: 9ms}
  - {between: [r2, h]}
flows: [{type: tcp, from: h, to: r1}, {from: r1, to: r2}]
events:
  - {at: 1s, clear: {router: r1, neighbor: 192.0.2.6}}
  - at: 2s
    configure:
      router: r1
      lines: |
        router bgp 1
         neighbor 192.0.2.6 shutdown
)";

}  // namespace

TEST_CASE("a written scenario holds its relationships, and only the links that differ") {
  ScenarioFiles files;
  files.write("rel.txt", "1|2|0\n1|3|-1\n2|3|-1\n");
  const std::string text = check_routing_reads_back(files
                                                        .load(R"(
bgp: {relationships: rel.txt, originate: [{as: 3, prefix: 10.0.0.0/24}], show: [{routers: [as1]}]}
igp: {}
defaults: {link: {loss: 1%, weight: 3, discipline: red, mark_threshold: 9, red: {gentle: false}}}
nodes: [{name: as1, domain: d}, {name: "h 1", as: 3, host: true}]
links:
  - {between: [as3, as2], loss: 0, weight: 1, mark_threshold: 0, red: {gentle: true}}
  - {between: ["h 1", as3], discipline: droptail}
flows: [{from: as1, to: "h 1"}, {from: as2, to: as3, address: 10.0.0.9}]
events: [{at: 1s, router_down: "h 1"}]
)",
                                                              {"bgp.mrai=1s", "events.0.at=2s"})
                                                        .scenario);
  CHECK(text.find("[as1, as2]") == std::string::npos);
  CHECK(text.find("name: as2") == std::string::npos);
  check_routing_reads_back(files.load("bgp: {relationships: rel.txt}").scenario);
  check_routing_reads_back(files.load(kSmallNetwork + "events: []").scenario);
  check_routing_reads_back(
      files.load("topology: rel.txt\nbgp: {relationships: rel.txt, stub_defaults: on}").scenario);
}

TEST_CASE("configured routers take hosts, timers, link properties and later lines") {
  const LoadedScenario loaded = ScenarioFiles().load(kTwoConfigs + kConfiguredExtras);
  const Scenario& scenario = loaded.scenario;
  REQUIRE(scenario.links.size() == 3);
  CHECK((scenario.links[0].properties.delay == 1ms && scenario.links[1].properties.delay == 9ms));
  CHECK(settings_towards(scenario, "r1", "r2").mrai == 3s);

  const std::vector<FlowAddresses>& addresses = scenario.routing->flow_addresses;
  CHECK(format_address(addresses.at(0).to) == "1.0.0.1");
  CHECK(format_address(addresses.at(0).from) == "100.64.1.2");
  const auto announced = orders_of<Originate>(scenario);
  REQUIRE(announced.size() == 2);
  CHECK((announced[0].router == "r2" &&
         announced[0].order.prefix == written_prefix("100.64.1.0/24")));
  CHECK(announced[1].order.prefix.contains(addresses.at(1).to));

  const std::uint32_t place = orders_of<ClearSession>(scenario).at(0).order.neighbor.value_or(9);
  const auto later = orders_of<Reconfigure>(scenario).at(0).order.config;
  CHECK(later->neighbors.at(place).settings->is_shut_down);
  CHECK(later->neighbors.at(place).settings->mrai == 3s);
  check_routing_reads_back(scenario);
}

TEST_CASE("an error in later lines names the line of the scenario") {
  ScenarioFiles files;
  files.refuses(kFourAses + R"(events:
  - at: 1s
    configure:
      router: as1
      lines: |
        router bgp 1
         network 10.0.0.0/99
)",
                "s.yaml:10: ");
}

TEST_CASE("exported configurations load as the same routers") {
  ScenarioFiles files;
  const Scenario scenario = files
                                .load(R"(
bgp: {relationships: [[1, 2, -1]], stub_defaults: true, originate: [{as: 2, prefix: 10.0.0.0/24}]}
nodes: [{name: a, as: 1}, {name: b, as: 1}, {name: c, as: 2}, ../h]
links: [{between: [a, b], weight: 4}, {between: [b, c]}, {between: [c, ../h]}]
)")
                                .scenario;
  const ExportedConfigs counts = export_configs(scenario, files.path() / "new/out/");
  CHECK((counts.routers == 4 && counts.renamed == 1));
  const Scenario again = files.load("bgp: {configs: new/out}").scenario;
  CHECK(again.links.size() == 3);
  for (const auto& [own, other] : {std::pair("a", "b"), {"b", "a"}, {"b", "c"}, {"c", "b"}}) {
    const RouterConfig& before = config_named(scenario, own);
    const RouterConfig& after = config_named(again, own);
    CHECK(settings_towards(again, own, other) == settings_towards(scenario, own, other));
    CHECK((after.router_id == before.router_id && after.best_path == before.best_path &&
           after.checks_networks == before.checks_networks && *after.policy == *before.policy));
  }
  CHECK(config_named(again, "c").networks.at(0).prefix == written_prefix("10.0.0.0/24"));
  CHECK(config_named(again, "r.._h").static_routes == config_named(scenario, "../h").static_routes);

  check_refusal([&] { return export_configs(scenario, files.path() / "new"); }, "not an empty");
  check_refusal([&] { return export_configs(scenario, files.path() / "s.yaml/x"); }, "cannot be");
  check_refusal([&] { return export_configs(Scenario{}, files.path() / "x"); }, "no 'bgp' key");
  CHECK(std::distance(std::filesystem::directory_iterator(files.path() / "new"), {}) == 1);
}

}  // namespace fedsim::testing
