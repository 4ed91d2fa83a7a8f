#include <doctest/doctest.h>

#include <sstream>

#include "scenarios/radio/track.hpp"
#include "scenarios/routing/routes.hpp"
#include "tests/scenarios/load/scenario_files.hpp"

namespace fedsim::testing {
namespace {

const std::string kTwoMovers =
    "# nodes: 2, pause: 2.00, max speed: 20.00  max x = 900.00, max y: 600.00\n"
    "$node_(1) set X_ 0.0\n$node_(1) set Y_ 0.0\n$node_(1) set Z_ 0.0\n"
    "$node_(7) set X_ 500\n$node_(7) set Y_ 500\n"
    "$god_ set-dist 1 7 16777215\n"
    "$ns_ at 20.0 \"$node_(1) setdest 60 0 10\"\n"
    "# $ns_ at 9 \"$node_(1) setdest 1 1 0.0\"\n"
    "$ns_ at 10.0 \"$node_(1) setdest 300 400 10\"\n"
    "$ns_ at 12.5 \"$god_ set-dist 1 7 2\"\n";
const std::string kWithMovers = "radio: {movement: moves, areas: [2, 2]}\n";

std::string written_radio_scenario(const Scenario& scenario) {
  std::ostringstream text;
  write_scenario(scenario, text);
  return text.str();
}

TEST_CASE_FIXTURE(ScenarioFiles, "a movement file makes nodes, and a later move cuts one short") {
  write("moves", kTwoMovers);
  const Scenario scenario = load(kWithMovers).scenario;
  REQUIRE(scenario.nodes.size() == 2);
  CHECK(scenario.nodes[0].name == "m1");
  CHECK(scenario.nodes[0].domain == "area0_0");
  CHECK(scenario.nodes[1].name == "m7");
  CHECK(scenario.nodes[1].domain == "area1_1");
  CHECK((scenario.radio->high == Spot{900, 600}));
  const Track track(scenario.radio->nodes[0]);
  CHECK((track.at(10s) == Spot{0, 0}));
  CHECK((track.at(15s) == Spot{30, 40}));
  CHECK((track.at(24s) == Spot{60, 40}));
  CHECK((track.at(99s) == Spot{60, 0}));
}

TEST_CASE_FIXTURE(ScenarioFiles, "a movement file reads alike however it was saved") {
  write("moves", kTwoMovers);
  const std::string clean = written_radio_scenario(load(kWithMovers).scenario);
  std::string saved = "\xEF\xBB\xBF";
  for (const char letter : kTwoMovers) {
    saved += letter == '\n' ? " \r\n\r\n" : std::string(1, letter);
  }
  write("moves", saved);
  CHECK(written_radio_scenario(load(kWithMovers).scenario) == clean);
}

TEST_CASE_FIXTURE(ScenarioFiles, "a bad movement file is refused with its line") {
  for (const auto& [line, cause] : std::initializer_list<std::pair<const char*, const char*>>{
           {"$ns_ at 1 \"$node_(1) setdest 1 2\"", "moves:12: expected"},
           {"$ns_ at 1 \"$node_(1) setdest 1 2 3", "moves:12: a quote is not closed"},
           {"$ns_ at soon \"$node_(1) setdest 1 2 3\"", "moves:12: "},
           {"$ns_ at 1 \"$node_(1) setdest 1 2 -3\"", "moves:12: a speed must be"},
           {"$ns_ at 1 \"$node_(1) setdest 1 nan 3\"", "moves:12: "},
           {"$ns_ at 1 \"$node_(7) setdest 1 601 3\"", "moves:12: node 'm7' is outside the field"},
           {"$node_(2) set X_ -1", "moves:12: node 'm2' is outside the field: x is -1"},
           {"$node_(2) set X_ 1", "moves:12: node 2 has no starting place"},
           {"$ns_ at 1 \"$node_(1) set X_ 5\"", "moves:12: a node cannot jump"},
           {"hello", "moves:12: expected"}}) {
    write("moves", kTwoMovers + line + "\n");
    refuses(kWithMovers, cause);
  }
  write("moves", "# nothing\n");
  refuses(kWithMovers, "has no nodes");
}

TEST_CASE_FIXTURE(ScenarioFiles, "radio keys that cannot work are refused") {
  write("moves", kTwoMovers);
  refuses("radio: {movement: moves, areas: [2, 3]}", "200 m is narrower than the radio's range");
  refuses("radio: {movement: moves, field: [400, 600]}", "moves:5: node 'm7' is outside");
  refuses("radio: {movement: moves, rnage: 100}", "did you mean 'range'");
  refuses("radio: {movement: moves, sense_range: 100m}", "at least the range");
  refuses("radio: {movement: moves, waypoint: {}}", "has no effect");
  refuses("radio: {movement: moves, nodes: 3}", "not both");
  refuses("radio: {nodes: 3}", "need a 'field'");
  refuses("radio: {range: 100}", "give a 'movement' file");
  refuses("radio: {nodes: [[0, 0], {name: m0, at: [1, 1]}]}", "duplicate radio 'm0'");
  refuses(kWithMovers + "igp: {}", "cannot be used with 'radio'");
  refuses(kWithMovers + "traffic: {load: 50%}", "no fixed capacity");
  refuses(kWithMovers + "flows: [{type: udp, from: m1, to: m7, payload: 2269}]", "at most 2296");
  refuses(kWithMovers + "nodes: [a]\nflows: [{type: udp, from: m1, to: a}]", "has no path");
  refuses(kWithMovers +
              "nodes: [a, b]\nlinks: [{between: [a, m1]}, {between: [b, m7]}]\n"
              "flows: [{type: udp, from: a, to: b}]",
          "from one wired network to another");
}

TEST_CASE_FIXTURE(ScenarioFiles, "random waypoints keep to the field and the speeds, and pause") {
  const RadioSpec radio = *load(
                               "duration: 300s\nradio: {nodes: 20, field: [1km, 300], "
                               "waypoint: {speed: [5, 10], pause: 4s}}")
                               .scenario.radio;
  for (const RadioNode& node : radio.nodes) {
    const Track track(node);
    REQUIRE(node.moves.size() > 1);
    for (std::size_t at = 1; at < node.moves.size(); ++at) {
      const Move& last = node.moves[at - 1];
      CHECK((last.to.x <= 1000 && last.to.y <= 300 && last.speed >= 5 && last.speed <= 10));
      CHECK((track.at(node.moves[at].at - 3999ms) == last.to));
      CHECK((track.at(node.moves[at].at - 4001ms) != last.to));
    }
  }
}

const std::string kRadiosWithWires =
    "nodes: [server]\n"
    "radio: {nodes: [[0, 0], [900, 0], {at: [100, 0], moves: [[1s, 800, 0, 100]]}],\n"
    "        areas: [2, 1], rts: 500, propagation: free_space, frequency: 2.4GHz, rate: 11Mbps}\n"
    "links: [{between: [m0, server]}, {between: [m1, server]}]\n"
    "flows:\n"
    "  - {type: tcp, from: m2, to: server}\n"
    "  - {type: udp, from: server, to: m2, start: 8s}\n"
    "  - {type: udp, from: m0, to: m1}\n"
    "  - {type: udp, from: m2, to: m1}\n";

TEST_CASE_FIXTURE(ScenarioFiles, "a flow takes the gateway that is nearest when it starts") {
  const Scenario scenario = load(kRadiosWithWires).scenario;
  const Routes routes = compute_routes(scenario);
  const auto path_of = [&](std::size_t flow) {
    std::string text;
    for (const ArcId arc : routes.round_trip(id_at<FlowId>(flow))) {
      text += (scenario.is_air(arc) ? "~" : "-") + scenario.nodes[index(scenario.head(arc))].name;
    }
    return text;
  };
  CHECK(path_of(0) == "~m0-server-m0~m2");
  CHECK(path_of(1) == "-m1~m2");
  CHECK(path_of(2) == "-server-m1");
  CHECK(path_of(3) == "~m1");
}

TEST_CASE_FIXTURE(ScenarioFiles, "a scenario with radios is written back whole") {
  for (const std::string& text :
       {kRadiosWithWires, std::string("radio: {nodes: 9, field: [-5, -5, 700, 700], waypoint: {}}\n"
                                      "traffic: {pattern: uniform, rate: 9kbps, max_flows: 4}")}) {
    const Scenario first = load(text).scenario;
    const Scenario second = load(written_radio_scenario(first)).scenario;
    CHECK((first.nodes == second.nodes));
    CHECK((first.links == second.links));
    CHECK((first.radio->nodes == second.radio->nodes));
    CHECK((first.radio->settings == second.radio->settings));
    CHECK(written_radio_scenario(first) == written_radio_scenario(second));
  }
}

}  // namespace
}  // namespace fedsim::testing
