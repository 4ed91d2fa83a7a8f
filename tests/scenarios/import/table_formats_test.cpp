#include "common/random/random_stream.hpp"
#include "tests/scenarios/import/import_checks.hpp"
#include "tests/support/scratch_folder.hpp"

namespace fedsim::testing {
namespace {

constexpr std::string_view kSndlibNative = R"(?SNDlib native format; type: network; version: 1.0
META (
  origin = made up (for a test)
)
NODES ( # longitude, latitude
  a.x ( 10.5 0.0 )
  b ( 19.5 0.0 )
)
LINKS (
  L1 ( a.x b ) 622.00 0.00 0.00 0.00 ( 9000.00 1.00 )
  L2 ( b a.x ) 0.00 0.00 0.00 0.00 ( 40.00 1.00 160.00 3.00 )
)
DEMANDS (
  D1 ( b a.x ) 1 12.50 UNLIMITED
)
ADMISSIBLE_PATHS (
  D1 (
    P_0 ( L1 )
  )
))";

constexpr std::string_view kSndlibXml = R"(<network xmlns="http://sndlib.zib.de/network">
<networkStructure><nodes coordinatesType="geographical">
  <node id="a.x"><coordinates><x>10.5</x><y>0</y></coordinates></node>
  <node id="b"><coordinates><x>19.5</x><y>0</y></coordinates></node></nodes>
<links><link id="L1"><source>a.x</source><target>b</target>
    <preInstalledModule><capacity>622</capacity></preInstalledModule></link>
  <link id="L2"><source>b</source><target>a.x</target><additionalModules>
    <addModule><capacity>40</capacity></addModule><addModule><capacity>160</capacity></addModule>
  </additionalModules></link></links></networkStructure>
<demands><demand id="D1"><source>b</source><target>a.x</target><demandValue>12.5</demandValue>
</demand></demands></network>)";

constexpr std::string_view kBriteText = R"(Topology: ( 3 Nodes, 2 Edges )
Model (5 - TopDown)

Nodes: ( 3 )
7 1 2 1 1 0 RT_NODE
8 3 4 2 2 0 RT_BORDER
9 5 6 1 1 1 RT_BORDER

Edges: ( 2 ):
0 7 8 300.0 1.5 0.004 0 0 E_RT U
1 8 9 600.0 -1 10.0 0 1 E_AS U)";

constexpr std::string_view kInetText = "3 2\n0\t10\t20\n1\t30\t40\n2\t50\t60\n0\t1\t200\n0\t2\t4";

constexpr std::string_view kRocketfuelMap = R"(-5   =192.0.2.1 r1
1 @Some+Town,+ST + bb	(9) &1 -> <2> <3> <1> {-5}  =one.example! r0
2 @?  	(1) -> <1>  =(null) r0
3 @Elsewhere 	(4) ->   =three.example r0)";

}  // namespace

TEST_CASE("SNDlib's two forms give the same network and demands") {
  for (const std::string_view text : {kSndlibNative, kSndlibXml}) {
    const Topology net = imported(text);
    CHECK(joined_names(net) == "a.x|b");
    CHECK(megabits_of(net.links.at(0)) == 622);
    CHECK(megabits_of(net.links.at(1)) == 160);
    CHECK(to_seconds(net.links[0].properties.delay) * 1e3 == doctest::Approx(5.00377));
    REQUIRE(net.demands.size() == 1);
    CHECK(index(net.demands[0].from) == 1);
    CHECK(net.demands[0].amount == 12.5);
  }
}

TEST_CASE("SNDlib's pixels give no delays") {
  const Topology net = imported(
      "?SNDlib\nNODES (\na ( 280.5 30 )\nb ( 20 400 )\n)\nLINKS (\nL ( a b ) 0 0 0 0 ( )\n)");
  CHECK(net.links.at(0).properties == LinkProperties{});
}

TEST_CASE("BRITE gives ASes, rates and delays") {
  const Topology net = imported(kBriteText);
  CHECK(joined_names(net) == "7|8|9");
  CHECK(net.nodes[1].as_number == 1);
  CHECK(net.nodes[2].as_number == 2);
  CHECK(net.links.at(0).properties == LinkProperties{BitRate{4000}, 1500us});
  CHECK(net.links.at(1).properties.delay == 3ms);
}

TEST_CASE("Inet and Orbis are told apart by their second line") {
  const Topology inet = imported(kInetText);
  CHECK(joined_names(inet) == "0|1|2");
  CHECK(inet.links.size() == 2);
  CHECK(inet.links[0].properties.delay == 1ms);
  CHECK(inet.links[1].properties.delay == 20us);
  const Topology orbis = imported("3 2\n\n10 2\n");
  CHECK(joined_names(orbis) == "2|3|10");
  CHECK(orbis.links.size() == 2);
}

TEST_CASE("a Rocketfuel map has each link once, and no outside routers") {
  const Topology net = imported(kRocketfuelMap);
  CHECK(joined_names(net) == "1|2|3");
  CHECK(net.links.size() == 3);
  CHECK(assumes(net, "other networks"));
}

TEST_CASE("Rocketfuel's weights and latencies complete each other") {
  ScratchFolder folder;
  const std::string weights = "A,+X1 B2 2.5\nB2 A,+X1 2.5\n";
  const std::string latencies = "B2 A,+X1 7\nA,+X1 B2 7\n";
  const auto weights_file = folder.write("weights.intra", weights);
  CHECK(import_topology(weights, weights_file, {}).links.at(0).properties.delay == 1ms);
  const auto latencies_file = folder.write("latencies.intra", latencies);
  for (const Topology& net : {import_topology(weights, weights_file, {}),
                              import_topology(latencies, latencies_file, {})}) {
    REQUIRE(net.links.size() == 1);
    CHECK(net.links[0].weight == 2.5);
    CHECK(net.links[0].properties.delay == 7ms);
  }
}

TEST_CASE("bad tables are refused with their lines") {
  check_import_refused("2 4000000000\n0 1 1\n1 2 2\n0 1 5\n", "net:4: the file ends before link 2");
  check_import_refused("1 1\n0 1 1\n0 0 5\n0 0 5\n", "net:4: the file goes on");
  check_import_refused("1 2\n2 3\n4", "net:3: expected a link");
  check_import_refused("1 2\n2 x\n", "net:2: a node must be a whole number");
  check_import_refused("a b 1\nb a one\n", "net:2: a latency must be a number");
  check_import_refused("1 @x (1) -> <2> =a r0\n", "net:1: the file defines no node '2'");
  check_import_refused("1 @x (1) -> <1> =a r0\n2 @x (1) -> <1", "net:2: expected a router");
  check_import_refused(kBriteText.substr(0, kBriteText.rfind('\n')),
                       "net:10: the file ends before edge 2");
  check_import_refused(kSndlibNative.substr(0, kSndlibNative.find("  L2")),
                       "net:10: the file ends");
}

TEST_CASE("a damaged file is read or refused, and nothing else") {
  RandomStream random(1, 0, Purpose::kTest);
  for (const std::string_view sample :
       {kSndlibNative, kSndlibXml, kBriteText, kInetText, kRocketfuelMap}) {
    for (std::size_t at = 0; at < sample.size(); ++at) {
      std::string altered(sample);
      altered[at] = sample[random.below(sample.size())];
      for (const std::string& text : {std::string(sample.substr(0, at)), altered}) {
        try {
          const Topology net = import_topology(text, "net", {});
          REQUIRE(std::ranges::all_of(net.links, [&net](const LinkSpec& link) {
            return index(std::max(link.a, link.b)) < net.nodes.size() && link.weight > 0 &&
                   link.properties.delay > 0s && link.properties.rate >= kMinRate;
          }));
        } catch (const InputError& error) {
          REQUIRE(std::string_view(error.what()).starts_with("net:"));
        }
      }
    }
  }
}

TEST_CASE("a scenario is never taken for a topology") {
  for (const char* scenario : {"",
                               "# graph [\nseed: 1",
                               "nodes: [a, b]",
                               "nodes : [a, b]",
                               "seed : 1\nnodes : [a]",
                               "graph: [a]",
                               "{\"nodes\": []}",
                               "{ seed: 1\n}",
                               "---\nnodes: [a]",
                               "--- seed 1",
                               "topology: ( 3 nodes.gml",
                               "Topology: a.brite",
                               "%YAML 1.2\n---\nseed: 1",
                               "<<: {seed: 1}",
                               "? seed\n: 1",
                               "\"seed\" : 1",
                               "&a nodes: [a]",
                               "duration: 1 2",
                               "- 1 2",
                               "nodes:\n [a]"}) {
    INFO(std::string(scenario));
    CHECK_FALSE(is_topology(scenario));
  }
}

}  // namespace fedsim::testing
