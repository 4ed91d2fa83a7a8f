#include "tests/scenarios/import/import_checks.hpp"

namespace fedsim::testing {
namespace {

std::string gml_pair(const std::string& edge_attributes, const std::string& graph_attributes = "") {
  return "graph [ " + graph_attributes +
         "\nnode [ id 1 ] node [ id 2 ]\nedge [ source 1 target 2 " + edge_attributes + " ] ]";
}

LinkSpec gml_link(const std::string& edge_attributes, const std::string& graph_attributes = "") {
  return imported(gml_pair(edge_attributes, graph_attributes)).links.at(0);
}

}  // namespace

TEST_CASE("a traced operator's map keeps every node and link") {
  const LinkSpec defaults{.properties = {.rate = BitRate{5e6}, .delay = 7ms}};
  const Topology map = imported(R"(graph [
    node [ id 0 label "Port &quot;A&quot;" Longitude 0 Latitude 0 asn "64500" ]
    node [ id 1 label "Twin" Longitude 9 Latitude 0 asn "AS64501" ]
    node [ id 2 label "Twin" Longitude 9 Latitude 0 ]
    node [ id 3 label "" ]
    node [ id 4 label "Twin_1" ]
    edge [ source 0 target 1 LinkSpeedRaw 2500000000.0 LinkLabel "1 Mbps" ]
    edge [ source 1 target 0 LinkLabel "OC-3" ]
    edge [ source 1 target 2 LinkSpeed "34" LinkSpeedUnits "M" ]
    edge [ source 2 target 3 LinkLabel "Orange" ]
    edge [ source 3 target 3 ] ])",
                                defaults);
  CHECK(joined_names(map) == "Port \"A\"|Twin_1_1|Twin_2|3|Twin_1");
  CHECK(map.nodes[0].as_number == 64500);
  CHECK(map.nodes[1].as_number == 64501);
  REQUIRE(map.links.size() == 5);
  // Nine degrees of the equator are 1000.754 km.
  CHECK(to_seconds(map.links[0].properties.delay) * 1e3 == doctest::Approx(5.00377));
  CHECK(map.links[2].properties.delay == 10us);
  CHECK(map.links[3].properties == defaults.properties);
  CHECK(megabits_of(map.links[0]) == 2500);
  CHECK(megabits_of(map.links[1]) == doctest::Approx(155.52));
  CHECK(megabits_of(map.links[2]) == 34);
  CHECK(assumes(map, "2 of 5 links: no speed, so the default rate of 5Mbps"));
  CHECK(assumes(map, "2 of 5 links: no delay or coordinates"));
  CHECK(assumes(map, "2 unconnected parts"));
}

TEST_CASE("a unit may stand in the value, the attribute's name or the graph") {
  CHECK(gml_link("latency \"250 us\"").properties.delay == 250us);
  CHECK(gml_link("delay_s 0.25").properties.delay == 250ms);
  CHECK(gml_link("delay 3", "delay_unit \"us\"").properties.delay == 3us);
  CHECK(gml_link("delay 3").properties.delay == 3ms);
  CHECK(gml_link("delay 0").properties.delay == 10us);
  CHECK(gml_link("length_km 400").properties.delay == 2ms);
  CHECK(megabits_of(gml_link("bandwidth \"2 Gbps\"")) == 2000);
  CHECK(megabits_of(gml_link("Capacity_Gbps 2")) == 2000);
  CHECK(megabits_of(gml_link("capacity 2", "capacity_unit \"Gbps\"")) == 2000);
  CHECK(megabits_of(gml_link("bw 100")) == 100);
  CHECK(megabits_of(gml_link("bw 1.0E8")) == 100);
  CHECK(megabits_of(gml_link("label \"10G\"")) == 10'000);
  CHECK(megabits_of(gml_link("label \"e1\"")) == 1000);
  CHECK(gml_link("weight 2.5").weight == 2.5);
  CHECK(gml_link("weight 0").weight == 1);
  CHECK(gml_link("weight NaN").weight == 1);
}

TEST_CASE("Shadow's host bandwidths limit its links") {
  const Topology mesh = imported(R"(graph [
    node [ id 0 host_bandwidth_up "8 Mbit" host_bandwidth_down "1000 Kibit" ]
    node [ id 1 host_bandwidth_up "1 Gbit" host_bandwidth_down "1 Gbit" ]
    edge [ source 0 target 1 latency "1500 us" packet_loss 0.25 ]
    edge [ source 1 target 1 latency "1 ms" ] ])");
  CHECK(mesh.links.at(0).properties == LinkProperties{BitRate{1'024'000}, 1500us, 0.25});
  CHECK(megabits_of(mesh.links.at(1)) == 1000);
}

TEST_CASE("GML may have a preamble, character references and directed edges") {
  const Topology graph = imported(R"(# exported
    Creator "igraph version 0.10: today" Version 1
    graph
    [ directed 1
      edge [ source 0 target 1 ] edge [ source 1 target 0 ] edge [ source 1 target 0 ]
      node [ id 0 name "Z&#252;rich &amp; &#x4E2D; &x;" ]
      node [ id 1 gid 2 graphics [ x 3.5 y 4 ] LabelGraphics [ text "two
        lines" ] ]
      node [ id 2 label "west" isGroup 1 ] ])");
  CHECK(joined_names(graph) == "Zürich & 中 &x;|two lines");
  CHECK(graph.nodes[1].domain == "west");
  CHECK(graph.nodes[1].position == Position{3.5, 4, false});
  CHECK(graph.links.size() == 2);
}

TEST_CASE("GraphML's keys name attributes and give defaults") {
  const Topology graph = imported(R"(<?xml version="1.0" encoding="UTF-16"?>
    <graphml xmlns="http://graphml.graphdrawing.org/xmlns">
      <key id="d0" for="edge" attr.name="bandwidth"><default>10Mbps</default></key>
      <key id="d1" for="node" attr.name="lat"/><key id="d2" for="node" attr.name="lon"/>
      <key id="domain" for="node"/>
      <graph edgedefault="undirected">
        <node id="a"><data key="d1"> 1 </data><data key="d2">2</data><data key="domain">x</data></node>
        <node id="b"><data key="d1">NaN</data><data key="d2">NaN</data></node>
        <edge source="a" target="b"/>
        <edge source="b" target="a"><data key="d0">20Mbps</data></edge>
      </graph></graphml>)");
  CHECK(graph.nodes.at(0) ==
        NodeSpec{.name = "a", .domain = "x", .position = Position{2, 1, true}});
  CHECK(graph.nodes.at(1) == NodeSpec{.name = "b"});
  CHECK(megabits_of(graph.links.at(0)) == 10);
  CHECK(megabits_of(graph.links.at(1)) == 20);
}

TEST_CASE("a yEd drawing gives labels, speeds and domains") {
  const Topology drawing = imported(R"(<graphml xmlns:y="http://www.yworks.com/xml/graphml">
    <key id="d6" for="node" yfiles.type="nodegraphics"/><key id="d9" for="edge"/>
    <graph edgedefault="directed">
      <node id="n0"><data key="d6"><y:GroupNode><y:NodeLabel>Office</y:NodeLabel></y:GroupNode></data>
        <graph><node id="n0::n0"><data key="d6"><y:ShapeNode><y:Geometry x="1" y="2"/>
          <y:NodeLabel>Gateway<y:LabelModel/></y:NodeLabel></y:ShapeNode></data></node></graph></node>
      <node id="n1"/>
      <edge source="n0::n0" target="n1"><data key="d9"><y:PolyLineEdge>
        <y:EdgeLabel>100 Mbit/s</y:EdgeLabel></y:PolyLineEdge></data></edge>
    </graph></graphml>)");
  CHECK(joined_names(drawing) == "Gateway|n1");
  CHECK(drawing.nodes[0].domain == "Office");
  CHECK(drawing.nodes[0].position == Position{1, 2, false});
  CHECK(megabits_of(drawing.links.at(0)) == 100);
}

TEST_CASE("bad GML is refused with its line") {
  check_import_refused("graph [\nnode [\nid 1\n", "net:3: the file ends inside 'node' from line 2");
  check_import_refused("graph [\nnode [ id 1 ]\nnode [ id 1 ] ]",
                       "net:3: node '1' is already defined on line 2");
  check_import_refused("graph [ node [ id 1 ]\nedge [ source 1 target 2 ] ]",
                       "net:2: the file defines no node '2'");
  check_import_refused("graph [\nnode [ label \"a\" ] ]", "net:2: the node has no 'id'");
  check_import_refused("graph [\nnode [ id 1 label \"a ] ]",
                       "net:2: a string has no closing quote");
  check_import_refused("graph [\nnode [ id 1 lat 91 lon 0 ] ]", "net:2: latitude 91");
  check_import_refused("graph [ node [ id 1 ] ]\nnode [ id 2 ]", "net:2: 'node' comes after");
  check_import_refused("graph [ ]", "net:1: the file has no nodes");
  check_import_refused(gml_pair("bandwidth 0"), "net:3: a link's rate must be");
  check_import_refused(gml_pair("bandwidth \"-5 Mbps\""),
                       "net:3: bandwidth: '-5 Mbps' is negative");
  check_import_refused(gml_pair("bandwidth \"fast\""), "net:3: bandwidth: 'fast'");
  check_import_refused(gml_pair("delay -1"), "net:3: delay: '-1ms' is negative");
  check_import_refused(gml_pair("weight -1"), "net:3: a link's weight must be");
  check_import_refused(gml_pair("loss 2"), "net:3: loss: ");
}

TEST_CASE("bad GraphML is refused with its line") {
  check_import_refused("<graphml>\n<graph>\n<node/></graph></graphml>",
                       "net:3: <node> has no 'id'");
  check_import_refused("<graphml><graph>\n<hyperedge/></graph></graphml>", "net:2: hyperedges");
  check_import_refused("<graphml><graph/>\n<graph/></graphml>", "net:2: expected one <graph>");
  check_import_refused("<graphml>\n<graph>\n<node id='a'/>\n", "net:3: malformed XML");
  check_import_refused("\n<html/>", "net:2: the root element is 'html'");
  check_import_refused("\n<!DOCTYPE g [<!ENTITY a \"&b;&b;\">]><graphml/>", "net:2: XML entity");
}

TEST_CASE("deep nesting is refused without recursing into it") {
  std::string gml;
  std::string opening;
  std::string closing;
  for (int i = 0; i < 100'000; ++i) {
    gml += "graph [\n";
    opening += "<graph><node id='a'>\n";
    closing += "</node></graph>";
  }
  check_import_refused(gml, "net:65: lists nest more than 64 deep");
  check_import_refused("<graphml>" + opening + closing + "</graphml>", "net:66: graphs nest");
}

}  // namespace fedsim::testing
