#include <doctest/doctest.h>
#include <fmt/core.h>
#include <algorithm>
#include <set>

#include "tests/scenarios/load/scenario_files.hpp"

namespace fedsim {
namespace {

using testing::ScenarioFiles;

// A star, so that loads can be added up without routing. The node `lone` has no link.
const std::string kStar = R"(nodes: [hub, a, b, c, lone]
links:
  - {between: [hub, a], rate: 10Mbps, framing: 18}
  - {between: [hub, b], rate: 20Mbps, framing: 18}
  - {between: [hub, c], rate: 40Mbps, framing: 18}
)";

double flows_per_second(const FlowSpec& flow) {
  return 1 / to_seconds(flow.traffic.interval);
}

/// The load of the busiest direction of a link, if each flow offers `wire_bytes` per interval.
double busiest_star_load(const Scenario& star, double wire_bytes) {
  double busiest = 0;
  for (const LinkSpec& link : star.links) {
    double up = 0;
    double down = 0;
    for (const FlowSpec& flow : star.flows) {
      up += flow.from == link.b ? flows_per_second(flow) : 0;
      down += flow.to == link.b ? flows_per_second(flow) : 0;
    }
    busiest = std::max(
        busiest, std::max(up, down) * 8 * wire_bytes / link.properties.rate.bits_per_second());
  }
  return busiest;
}

double rate_between(const Scenario& scenario, std::uint32_t from, std::uint32_t to) {
  double rate = 0;
  for (const FlowSpec& flow : scenario.flows) {
    rate += index(flow.from) == from && index(flow.to) == to ? flows_per_second(flow) : 0;
  }
  return rate;
}

std::set<std::pair<NodeId, NodeId>> pairs_of_flows(const Scenario& scenario) {
  std::set<std::pair<NodeId, NodeId>> pairs;
  for (const FlowSpec& flow : scenario.flows) {
    pairs.emplace(flow.from, flow.to);
  }
  return pairs;
}

Scenario star_with(const std::string& traffic, const std::vector<std::string>& settings = {}) {
  return ScenarioFiles().load(kStar + "traffic: " + traffic, settings).scenario;
}

}  // namespace

TEST_CASE("every pattern and type of flow loads the busiest link as stated") {
  for (const char* pattern : {"fair", "uniform", "gravity", "hotspot"}) {
    for (const auto& [keys, wire_bytes] :
         {std::pair{"payload: 500", 500.0 + 28 + 18},
          {"arrivals: onoff, mean_on: 1s, mean_off: 3s", (1000.0 + 28 + 18) / 4},
          {"type: transfers, bytes: 14600", 10.0 * (1500 + 18)},
          {"type: web, bytes: 14600", 10.0 * (1500 + 18)}}) {
      const Scenario star = star_with(fmt::format("{{pattern: {}, load: 70%, {}}}", pattern, keys));
      CHECK(pairs_of_flows(star).size() == 12);
      CHECK(busiest_star_load(star, wire_bytes) == doctest::Approx(0.7));
    }
  }
}

TEST_CASE("bulk TCP gets the bytes that make the load over the run") {
  const Scenario star = star_with("{pattern: uniform, type: tcp, load: 50%}");
  CHECK(3.0 * static_cast<double>(star.flows[0].traffic.bytes) * 1518 / 1460 * 8 / 10 ==
        doctest::Approx(5e6));
  CHECK(star_with("{type: tcp}").flows[0].traffic.bytes == 0);
}

TEST_CASE("patterns divide the traffic as their names say") {
  const Scenario gravity = star_with("{pattern: gravity, load: 1}");
  CHECK(rate_between(gravity, 2, 3) / rate_between(gravity, 1, 2) == doctest::Approx(4));
  const Scenario fair = star_with("{pattern: fair, load: 1}");
  CHECK(rate_between(fair, 0, 3) / rate_between(fair, 1, 3) == doctest::Approx(4));
  const Scenario hot = star_with("{pattern: hotspot, hot_spots: [b], hot_share: 75%, load: 1}");
  CHECK(3 * rate_between(hot, 1, 2) / (9 * rate_between(hot, 2, 1)) == doctest::Approx(3));
}

TEST_CASE("a sample of pairs follows the pattern's seed, and not the run's") {
  const auto pairs = pairs_of_flows(star_with("{max_flows: 5}"));
  CHECK(pairs.size() == 5);
  CHECK(pairs == pairs_of_flows(star_with("{max_flows: 5}", {"seed=2"})));
  CHECK(pairs != pairs_of_flows(star_with("{max_flows: 5}", {"traffic.seed=2"})));
}

TEST_CASE("patterns run between hosts if there are any") {
  const Scenario star = star_with("[{}, {type: tcp}]", {"nodes.a.host=true", "nodes.c.host=true"});
  CHECK(star.flows.size() == 4);
  CHECK(pairs_of_flows(star) ==
        decltype(pairs_of_flows(star)){{NodeId{1}, NodeId{3}}, {NodeId{3}, NodeId{1}}});
}

TEST_CASE("a bare topology gets about the same work whatever its rates") {
  const std::string pair =
      "graph [ node [ id 0 ] node [ id 1 ] node [ id 2 ] edge [ source 0 target 1 ] ]";
  for (const std::string rate : {"2Gbps", "20Gbps", "10Tbps"}) {
    const Scenario s = ScenarioFiles().load(pair, {"links.*.rate=" + rate}).scenario;
    REQUIRE(s.flows.size() == 2);
    CHECK(s.flows[0].traffic.profile->arrivals == Arrivals::kPoisson);
    CHECK(2 * flows_per_second(s.flows[0]) * to_seconds(s.duration) ==
          doctest::Approx(60e6).epsilon(0.1));
  }
  CHECK(ScenarioFiles().load("graph [ node [ id 0 ] ]").scenario.flows.empty());
}

TEST_CASE("a topology's demands become its default traffic") {
  const Scenario s = ScenarioFiles()
                         .load(R"(?SNDlib native format; type: network; version: 1.0
NODES (
  a ( 0 0 )
  b ( 1 1 )
)
LINKS (
  L ( a b ) 10 0 0 0 ( )
)
DEMANDS (
  D1 ( a b ) 1 30 UNLIMITED
  D2 ( b a ) 1 10 UNLIMITED
)
)")
                         .scenario;
  CHECK(rate_between(s, 0, 1) / rate_between(s, 1, 0) == doctest::Approx(3));
}

TEST_CASE("a bad pattern is refused with line and cause") {
  ScenarioFiles files;
  files.refuses(kStar + "traffic: {load: 80}", "s.yaml:6: load: must be above zero and at most");
  files.refuses(kStar + "traffic: {load: 1, rate: 1Mbps}", "s.yaml:6: give 'load' or 'rate'");
  files.refuses(kStar + "traffic: {pattern: demands}", "s.yaml:6: pattern: there is no topology");
  files.refuses(kStar + "traffic: {hot_share: 1}", "s.yaml:6: hot_share: has no effect");
}

}  // namespace fedsim
