#include "scenarios/load/load_scenario.hpp"

#include <doctest/doctest.h>
#include <sstream>

#include "scenarios/generate/generate.hpp"
#include "tests/scenarios/load/scenario_files.hpp"

namespace fedsim {
namespace {

using testing::kSmallNetwork;
using testing::ScenarioFiles;

// Flows come first and defaults last, since the order of keys must not matter.
constexpr std::string_view kEveryKey = R"(flows:
  - {name: f1, from: a, to: "b c", payload: 500, rate: 1Mbps, start: 1s, stop: 70s}
  - {name: f2, from: a, to: "null", arrivals: onoff, mean_on: 2ms, mean_off: 3ms}
  - name: "bulk \"1\"\n"
    type: tcp
    from: a
    to: b c
    <<: &tuned {window: 128KiB, mss: 1000, initial_window: 4, ack_every: 1, ack_delay: 40ms}
    bytes: 1MB
    sack: no
    ecn: true
    handshake: false
    min_timeout: 200ms
  - {name: web, type: web, from: a, to: b c, think: 2s, request: 300, sizes: pages, <<: *tuned}
  - {name: jobs, type: transfers, from: a, to: b c, rate: 8kbps, sizes: [[0, 0], [2KB, 100]]}
  - {from: a, to: b c, trace: [[2s, 10], [1s, 20, 30]]}
links:
  - {between: [a, b c], rate: 10Mbps, delay: 5ms, loss: 1%, framing: 2, weight: 2.5}
  - between: [a, "null"]
    queue: 150KB
    discipline: red
    ecn: true
    mark_threshold: 30KB
    red: {min_threshold: 10KB, max_threshold: 90KB, weight: 0.01, max_probability: 5%,
          mean_packet: 1000, gentle: false}
  - {between: [a, a], discipline: codel, codel: {target: 1ms, interval: 20ms}}
nodes:
  - {name: a, domain: east, host: true, latitude: 47.4, longitude: -8.5}
  - {name: b c, as: 4200000000, position: [1, 2e-7]}
  - "null"
distributions:
  pages: [[1000, 0.5], [1MB, 1]]
defaults:
  link: {rate: 2Gbps, queue: 50}
  flow: {congestion: cubic, payload: 100}
duration: 60s
seed: 7
start_jitter: 20ms
series: 1s
multipath: flow_hash
)";

constexpr std::string_view kLineTopology = R"(graph [
  node [ id 0 label "x" ] node [ id 1 label "y" ] edge [ source 0 target 1 ] ])";

void check_same_flow(const FlowSpec& a, const FlowSpec& b) {
  const auto fields = [](const FlowSpec& flow) {
    const Traffic& traffic = flow.traffic;
    return std::tie(flow.name, flow.from, flow.to, traffic.start, traffic.stop, traffic.interval,
                    traffic.bytes, *traffic.profile);
  };
  REQUIRE_MESSAGE((fields(a) == fields(b)), a.name);
}

void check_reads_back(const Scenario& scenario) {
  std::ostringstream text;
  write_scenario(scenario, text);
  const Scenario again = ScenarioFiles().load(text.str()).scenario;
  const auto fields = [](const Scenario& s) {
    return std::tie(s.duration, s.seed, s.start_jitter, s.series, s.multipath, s.nodes, s.links);
  };
  CHECK((fields(again) == fields(scenario)));
  REQUIRE(again.flows.size() == scenario.flows.size());
  for (std::size_t flow = 0; flow < again.flows.size(); ++flow) {
    check_same_flow(again.flows[flow], scenario.flows[flow]);
  }
}

}  // namespace

TEST_CASE("the keys of a network reach the model") {
  const Scenario s = ScenarioFiles().load(kEveryKey).scenario;
  CHECK(
      (std::tuple(s.duration, s.seed, s.start_jitter, s.series) == std::tuple(60s, 7U, 20ms, 1s)));
  CHECK(s.multipath == Multipath::kFlowHash);
  CHECK(s.nodes.at(0) == NodeSpec{"a", "east", 0, true, Position{-8.5, 47.4, true}});
  CHECK(s.nodes.at(1) == NodeSpec{"b c", "", 4'200'000'000, false, Position{1, 2e-7}});
  CHECK(s.links.at(0) ==
        LinkSpec{NodeId{0}, NodeId{1}, 2.5, {BitRate{1e7}, 5ms, 0.01, 2, false, 0, {50}}});
  CHECK(s.links.at(1).properties.rate == BitRate{2e9});
  CHECK(s.links.at(1).properties.queue ==
        QueueSpec{
            150'000, 30'000, true, true, Discipline::kRed, {1e4, 9e4, 0.01, 0.05, 1000, false}});
  CHECK(s.links.at(2).properties.queue.codel == CodelSpec{1ms, 20ms});
}

TEST_CASE("the keys of flows reach the model") {
  const std::vector<FlowSpec> flows = ScenarioFiles().load(kEveryKey).scenario.flows;
  REQUIRE(flows.size() == 6);
  CHECK(flows[0].traffic.interval == 4ms);
  CHECK(flows[0].traffic.stop == 70s);
  CHECK(flows[1].traffic.bytes == 100);
  CHECK(*flows[1].traffic.profile == FlowProfile{FlowType::kUdp, Arrivals::kOnOff, 2ms, 3ms});
  CHECK(flows[2].traffic.profile->tcp ==
        TcpSpec{"cubic", 131'072, 1000, 4, 1, false, true, false, 40ms, 200ms});
  CHECK(flows[3].traffic.interval == 2s);
  CHECK(flows[3].traffic.profile->request_bytes == 300);
  CHECK(flows[3].traffic.profile->tcp.mss == 1000);
  CHECK(flows[3].traffic.profile->sizes == SizeDistribution{{{1000, 0.5}, {1e6, 1}}});
  CHECK(flows[4].traffic.interval == 1s);
  CHECK(flows[5].name == "flow5");
  CHECK(flows[5].traffic.profile->trace == std::vector<TracedTransfer>{{1s, 20, 30}, {2s, 10, 0}});
}

TEST_CASE("a written scenario reads back as the same") {
  check_reads_back(ScenarioFiles().load(kEveryKey).scenario);
  check_reads_back(ScenarioFiles().load(kLineTopology).scenario);
  check_reads_back(ScenarioFiles().load(kSmallNetwork).scenario);
  for (const Generator& generator : generators()) {
    CAPTURE(generator.kind);
    check_reads_back(generate(generator, {}));
  }
}

TEST_CASE("overrides select entries by name, position or star") {
  const Scenario s =
      ScenarioFiles()
          .load(kEveryKey, {"seed=9", "defaults.link.rate=1Mbps", "flows.f1.interval=1s",
                            "flows.1.payload=7", "flows[2].bytes=null", "links.*.delay=9ms",
                            "links.a-null.red.gentle=true", "nodes.a.domain=west"})
          .scenario;
  CHECK(s.seed == 9);
  CHECK(s.links[0].properties.rate == BitRate{1e7});
  CHECK(s.links[1].properties.rate == BitRate{1e6});
  CHECK(s.links[1].properties.queue.red.gentle);
  CHECK(s.links[2].properties.delay == 9ms);
  CHECK(s.flows[0].traffic.interval == 1s);
  CHECK(s.flows[1].traffic.bytes == 7);
  CHECK(s.flows[2].traffic.bytes == 0);
  CHECK(s.nodes[0].domain == "west");
}

TEST_CASE("a bad override is blamed, and not the file") {
  ScenarioFiles files;
  files.refuses(kEveryKey, "--set: unknown key 'duraton'; did you mean 'duration'?",
                {"duraton=1s"});
  files.refuses(kEveryKey, "--set: payload: 'x' is not a size", {"flows.f1.payload=x"});
  files.refuses(kEveryKey, "--set: 'flows.f9.payload' selects no entry", {"flows.f9.payload=1"});
  files.refuses(kEveryKey, "--set: 'seed' has no key 'x'", {"seed.x=1"});
  files.refuses(kSmallNetwork + "flows: [{name: 1, from: a, to: b}, {from: a, to: b}]",
                "write flows[0] or flows[1]", {"flows.1.payload=1"});
}

TEST_CASE("nodes, links and overrides add to a topology file") {
  ScenarioFiles files;
  files.write("line.gml", kLineTopology);
  const Scenario s = files
                         .load("topology: line.gml\nnodes: [z]\nlinks: [{between: [y, z]}]\n",
                               {"defaults.link.queue=5", "links.x-y.loss=2%", "nodes.y.domain=d"})
                         .scenario;
  REQUIRE(s.links.size() == 2);
  CHECK(s.links[0].properties.queue.limit == 5);
  CHECK(s.links[0].properties.loss == 0.02);
  CHECK(s.links[1].b == NodeId{2});
  CHECK(s.nodes[1].domain == "d");
  CHECK(files.load(kLineTopology, {"duration=3s"}).scenario.duration == 3s);
}

TEST_CASE("flows come from a table, and equal ones share a profile") {
  ScenarioFiles files;
  files.write("f.csv", "Name;From;To;Start s;Payload\nu;a;b;0.5;\n\nv;b;a;1 s;9\n");
  const Scenario s = files.load(kSmallNetwork + "flows: [{file: f.csv, payload: 70}]").scenario;
  REQUIRE(s.flows.size() == 2);
  CHECK(s.flows[0].traffic.start == 500ms);
  CHECK(s.flows[0].traffic.bytes == 70);
  CHECK(s.flows[1].traffic.bytes == 9);
  CHECK(s.flows[0].traffic.profile == s.flows[1].traffic.profile);

  files.write("f.csv", "from,to\na,b\na,c\n");
  files.refuses(kSmallNetwork + "flows: f.csv", "f.csv:3: flow 'flow1' has no path");
  files.write("f.csv", "from,to,paylod\n");
  files.refuses(kSmallNetwork + "flows: f.csv", "f.csv:1: unknown key 'paylod'; did you mean");
}

TEST_CASE("a trace groups its rows by flow, or else by nodes") {
  ScenarioFiles files;
  std::string rows =
      "flow,transfer,from,to,start_s,bytes,response_bytes,completion_s\n,0,b,a,3,5,,\n";
  for (int row = 1500; row > 0; --row) {
    rows += "w,0,a,b," + std::to_string(row) + "e-3,400,9000,0.1\n";
  }
  files.write("t.csv", rows);
  const Scenario s = files.load(kSmallNetwork + "trace: {file: t.csv, mss: 500}").scenario;
  REQUIRE(s.flows.size() == 2);
  CHECK(s.flows[0].name == "b-to-a");
  CHECK(s.flows[1].traffic.profile->type == FlowType::kTransfers);
  CHECK(s.flows[1].traffic.profile->tcp.mss == 500);
  CHECK(s.flows[1].traffic.profile->trace.size() == 1500);
  CHECK(s.flows[1].traffic.profile->trace.front() == TracedTransfer{1ms, 400, 9000});
  check_reads_back(s);

  files.write("t.csv", "flow,from,to,start_s,bytes\nw,a,b,0,1\nw,b,a,0,1\n");
  files.refuses(kSmallNetwork + "trace: t.csv",
                "t.csv:3: flow 'w' ran between other nodes on line 2");
}

TEST_CASE("every spelling of a size distribution gives the same points") {
  ScenarioFiles files;
  const std::string scenario = kSmallNetwork + "flows: [{type: web, from: a, to: b, sizes: d.txt}]";
  for (const char* text : {"0 0\n1460    0.5\n2.92e3\t1\n", "# sizes\n0 0\n\n1460 50\n2920 100",
                           "size,cdf\n0,0\n1460,50%\n2920, 100%\n", "0;0\n1460;0.5\n2920;1\n",
                           "0 1 0\n1 1 0.5\n2 1 1\n"}) {
    files.write("d.txt", text);
    CHECK(files.load(scenario).scenario.flows.at(0).traffic.profile->sizes ==
          SizeDistribution{{{0, 0}, {1460, 0.5}, {2920, 1}}});
  }
  CHECK(files.load(scenario).assumptions.at(0).find("packets of 1460 bytes") != std::string::npos);
  const LoadedScenario stated = files.load(scenario, {"flows.0.sizes={file: d.txt, unit: 1KB}"});
  CHECK(stated.assumptions.empty());
  CHECK(stated.scenario.flows.at(0).traffic.profile->sizes.points.back().bytes == 2000);

  for (const auto& [text, expected] :
       {std::pair{"1 0.5\n2 0.4\n3 1\n", "d.txt:2: the distribution is not monotone"},
        {"2 0.5\n1 1\n", "d.txt:2: the distribution is not monotone"},
        {"1 0.5\n2 0.9\n", "d.txt:2: the distribution ends at 0.9"},
        {"1;0,5\n2;1\n", "d.txt:1: '0,5' has a comma"},
        {"1 0.5\n2", "d.txt:2: expected 2 columns"},
        {"", "d.txt: the distribution has no points"}}) {
    files.write("d.txt", text);
    files.refuses(scenario, expected);
  }
}

}  // namespace fedsim
