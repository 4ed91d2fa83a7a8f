#include <doctest/doctest.h>
#include <tuple>

#include "tests/scenarios/load/routing_files.hpp"

namespace fedsim::testing {
namespace {

const std::string kParallelLinks =
    "nodes: [a, b, c]\nlinks: [{between: [a, b]}, {between: [b, c]}, {between: [b, a]}]\n";

using LinkChange = std::tuple<Time, std::uint32_t, bool>;

std::vector<LinkChange> link_changes_of(const Scenario& scenario) {
  std::vector<LinkChange> changes;
  for (const LinkEvent& event : scenario.routing->link_events) {
    changes.emplace_back(event.at, event.link, event.is_up);
  }
  return changes;
}

}  // namespace

TEST_CASE("link and router events need no BGP, and are put in order of time") {
  const LoadedScenario loaded = ScenarioFiles().load(kParallelLinks + R"(
igp: {detection: 1s, flooding: 0, spf: 2ms}
events:
  - {at: 5s, link_up: [a, b, 1]}
  - {link_down: [a, b], at: 2s}
  - {at: 2s, router_down: c}
  - {at: 10s, router_up: c}
)");
  const RoutingSpec& routing = *loaded.scenario.routing;
  CHECK_FALSE(routing.has_bgp());
  CHECK((routing.timers.detection == 1s && routing.timers.spf == 2ms));
  CHECK((link_changes_of(loaded.scenario) ==
         std::vector<LinkChange>{{2s, 0, false}, {2s, 2, false}, {5s, 2, true}}));
  const auto switches = orders_of<SwitchPower>(loaded.scenario);
  REQUIRE(switches.size() == 1);
  CHECK((switches[0].router == "c" && !switches[0].order.is_on));
  REQUIRE(routing.events.size() == 3);
  CHECK(routing.events[0].description == "link_down a b");
  CHECK(routing.events[1].description == "router_down c");
  CHECK(has_note(loaded, "ends at 10s, so 1 of the timed entries never happens"));
  CHECK(ScenarioFiles().load(kParallelLinks).scenario.routing == nullptr);
}

TEST_CASE("--set reaches the entries of events and of BGP's lists") {
  ScenarioFiles files;
  const std::string text = kFourAses +
                           "  originate: [{as: 4, prefix: 10.0.0.0/24}]\nevents:\n"
                           "  - {at: 1s, link_down: [as1, as2]}\n"
                           "  - {at: 2s, link_up: [as1, as2]}\n";
  const auto changes = [&](const std::string& setting) {
    return link_changes_of(files.load(text, {setting}).scenario);
  };
  CHECK((changes("events.0.at=3s") == std::vector<LinkChange>{{2s, 0, true}, {3s, 0, false}}));
  CHECK((changes("events[1].at=9s").back() == LinkChange{9s, 0, true}));
  CHECK((changes("events.*.at=0") == std::vector<LinkChange>{{0s, 0, false}, {0s, 0, true}}));
  CHECK(changes("events.1=null").size() == 1);
  CHECK(orders_of<Originate>(files.load(text, {"bgp.originate.0.as=2"}).scenario).at(0).router ==
        "as2");
  files.refuses(text, "'events' has no key '2.at': it is a list of 2", {"events.2.at=1s"});
}

TEST_CASE("announcements, beacons, clearing and views become orders") {
  const Scenario scenario = ScenarioFiles()
                                .load(kFourAses + R"(
  beacons: [{router: as1, prefix: 9.0.0.0/8, start: 30s, up: 10s, down: 25s}]
  show: [{routers: [as2], format: mrt}, {at: 50s}]
  log: [as3, as1, as3]
  mrt: as4
events:
  - {at: 1s, announce: {as: 4, prefix: 10.0.0.0/24}}
  - {at: 2s, withdraw: {router: as4, prefix: 10.0.0.0/24}}
  - {at: 3s, clear: {router: as3, neighbor: as4, soft: in}}
  - {at: 4s, clear: {router: as3}}
)")
                                .scenario;
  std::vector<std::tuple<Time, std::string, bool>> flips;
  for (const auto& [at, router, order] : orders_of<Originate>(scenario)) {
    flips.emplace_back(at, router, order.is_announced);
  }
  CHECK((flips == decltype(flips){{1s, "as4", true},
                                  {2s, "as4", false},
                                  {30s, "as1", true},
                                  {40s, "as1", false},
                                  {65s, "as1", true},
                                  {75s, "as1", false}}));
  CHECK(scenario.routing->events.back().description == "beacon_down as1 9.0.0.0/8");

  const auto clears = orders_of<ClearSession>(scenario);
  REQUIRE(clears.size() == 2);
  CHECK(
      config_named(scenario, "as3").neighbors.at(clears[0].order.neighbor.value_or(9)).remote_as ==
      4);
  CHECK(clears[0].order.kind == ClearSession::Kind::kSoftIn);
  CHECK((!clears[1].order.neighbor && clears[1].order.kind == ClearSession::Kind::kHard));

  const auto views = orders_of<TakeView>(scenario);
  REQUIRE(views.size() == 5);
  CHECK((views.back().at == 100s - Time{1} && views.back().order.form == TakeView::Form::kMrt));
  CHECK(scenario.routing->logged_routers == std::vector{NodeId{0}, NodeId{2}});
  CHECK(scenario.routing->dumped_routers == std::vector{NodeId{3}});
}

TEST_CASE("withdrawing a prefix that was not announced there gives a warning") {
  const auto warns = [](const std::string& start, const std::string& events) {
    return has_note(ScenarioFiles().load(start + "events: [" + events + "]\n"), "changes nothing");
  };
  const std::string withdrawal = "{at: 2s, withdraw: {as: 1, prefix: 1.0.0.1/32}}";
  CHECK(warns(kFourAses, withdrawal));
  CHECK(warns(kFourAses, withdrawal + ", {at: 3s, announce: {as: 1, prefix: 1.0.0.1/32}}"));
  CHECK(warns(kFourAses, withdrawal + ", {at: 1s, announce: {as: 2, prefix: 1.0.0.1/32}}"));
  CHECK_FALSE(warns(kFourAses, withdrawal + ", {at: 1s, announce: {as: 1, prefix: 1.0.0.1/32}}"));
  CHECK_FALSE(warns(kFourAses + "  originate: [{as: 1, prefix: 1.0.0.1/32}]\n", withdrawal));
  CHECK_FALSE(warns(kTwoConfigs, withdrawal));
}

TEST_CASE("bad events are refused with their line") {
  ScenarioFiles files;
  const auto refuses = [&](const std::string& event, std::string_view expected) {
    files.refuses(kFourAses + "events:\n  - " + event + "\n", expected);
  };
  refuses("{at: 1s, link_dwn: [as1, as2]}", "s.yaml:5: unknown key 'link_dwn'; did you mean");
  refuses("{link_down: [as1, as2]}", "'at' is missing");
  refuses("{at: 1s}", "'at' and one action");
  refuses("{at: 1s, router_up: as1, router_down: as2}", "'at' and one action");
  refuses("{at: 900s, link_down: [as1, as4]}", "there is no link between 'as1' and 'as4'");
  refuses("{at: 1s, link_down: [as1, as2, 1]}", "'1' is not between 0 and 0");
  refuses("{at: 1s, router_down: as11}", "unknown node 'as11'; did you mean 'as1'?");
  refuses("{at: 1s, announce: {as: 9, prefix: 10.0.0.0/8}}", "no router is in AS 9");
  refuses("{at: 1s, announce: {prefix: 10.0.0.0/8}}", "either 'router' or 'as'");
  refuses("{at: 1s, announce: {as: 1, prefix: 10.0.0.0/33}}", "is not an IPv4 prefix");
  refuses("{at: 1s, withdraw: {as: 1, prefix: 10.0.0.1/8}}", "did you mean '10.0.0.0/8'?");
  refuses("{at: 1s, clear: {router: as1, neighbor: as4}}", "'as1' has no BGP neighbour 'as4'");
  files.refuses(kParallelLinks + "events: [{at: 1s, clear: {router: a}}]", "clear: needs BGP");
  files.refuses(kParallelLinks + "igp: {spf: 2h}", "s.yaml:3: spf: must be at most 1h");
  files.refuses(kFourAses + "  replay: [{file: none.mrt, into: as1}]", "s.yaml:4: file: ");
  files.refuses(kFourAses + "  beacons: [{as: 1, prefix: 9.0.0.0/8, up: 1ns, down: 1ns}]",
                "s.yaml:4: more than 1000000 events");
}

}  // namespace fedsim::testing
