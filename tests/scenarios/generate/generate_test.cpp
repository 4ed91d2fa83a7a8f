#include "scenarios/generate/generate.hpp"

#include <doctest/doctest.h>

#include <algorithm>
#include <cmath>
#include <limits>
#include <set>
#include <sstream>
#include <utility>

#include "common/errors/errors.hpp"
#include "scenarios/load/load_scenario.hpp"
#include "tests/support/scratch_folder.hpp"

namespace fedsim::testing {
namespace {

using GivenOptions = std::map<std::string, std::string>;

Scenario generated(const std::string& kind, const GivenOptions& options = {}) {
  return generate(*std::ranges::find(generators(), kind, &Generator::kind), options);
}

void check_not_generated(const std::string& kind, const GivenOptions& options, const char* cause) {
  CHECK_THROWS_WITH_AS(generated(kind, options), doctest::Contains(cause), InputError);
}

/// Shortest paths from one node, by Bellman and Ford's method.
struct PathsFromNode {
  std::vector<double> cost;
  std::vector<NodeId> previous;

  PathsFromNode(const Scenario& scenario, NodeId source)
      : cost(scenario.nodes.size(), std::numeric_limits<double>::infinity()),
        previous(scenario.nodes.size(), source) {
    cost[index(source)] = 0;
    for (bool changed = true; std::exchange(changed, false);) {
      for (std::size_t at = 0; at < scenario.arc_count(); ++at) {
        const auto arc = id_at<ArcId>(at);
        const double offer = cost[index(scenario.tail(arc))] + scenario.links[link_of(arc)].weight;
        if (offer < cost[index(scenario.head(arc))]) {
          cost[index(scenario.head(arc))] = offer;
          previous[index(scenario.head(arc))] = scenario.tail(arc);
          changed = true;
        }
      }
    }
  }
};

std::vector<std::size_t> degrees_in(const Scenario& scenario) {
  std::vector<std::size_t> degrees(scenario.nodes.size());
  for (const LinkSpec& link : scenario.links) {
    ++degrees[index(link.a)];
    ++degrees[index(link.b)];
  }
  return degrees;
}

/// For each pair of neighbouring ASes: 'u' up to a provider, 'd' down, or 'p' to a peer.
std::map<std::pair<std::uint32_t, std::uint32_t>, char> steps_between_ases(
    const std::string& text) {
  std::map<std::pair<std::uint32_t, std::uint32_t>, char> steps;
  std::istringstream lines(text);
  for (std::string line; std::getline(lines, line);) {
    std::uint32_t a = 0;
    std::uint32_t b = 0;
    char bar = 0;
    int relation = 0;
    if (std::istringstream(line) >> a >> bar >> b >> bar >> relation) {
      steps[{a, b}] = relation == 0 ? 'p' : 'd';
      steps[{b, a}] = relation == 0 ? 'p' : 'u';
    }
  }
  return steps;
}

}  // namespace

TEST_CASE("every generator makes a connected network that depends only on its options") {
  for (const Generator& generator : generators()) {
    INFO(generator.kind);
    const Scenario scenario = generate(generator, {{"queue", "7"}, {"duration", "3"}});
    CHECK(scenario.duration == 3s);
    CHECK(scenario.links.back().properties.queue.limit == 7);
    CHECK(std::isfinite(std::ranges::max(PathsFromNode(scenario, NodeId{0}).cost)));
    std::set<std::string> names;
    for (const NodeSpec& node : scenario.nodes) {
      REQUIRE(names.insert(node.name).second);
    }
    const auto flow_ends = [](const Scenario& of) {
      std::vector<std::pair<NodeId, NodeId>> ends;
      for (const FlowSpec& flow : of.flows) {
        REQUIRE((flow.from != flow.to && of.nodes[index(flow.from)].is_host &&
                 of.nodes[index(flow.to)].is_host));
        ends.emplace_back(flow.from, flow.to);
      }
      return ends;
    };
    const Scenario again = generate(generator, {{"queue", "7"}});
    CHECK((again.nodes == scenario.nodes && again.links == scenario.links));
    CHECK((flow_ends(again) == flow_ends(scenario)));
    CHECK((flow_ends(generate(generator, {{"seed", "2"}})) != flow_ends(scenario)));
  }
}

TEST_CASE("a generated scenario is valid, and loads as it was written") {
  for (const Generator& generator : generators()) {
    INFO(generator.kind);
    const Scenario made = generate(generator, {});
    std::ostringstream yaml;
    write_scenario(made, yaml);
    ScratchFolder folder;
    const Scenario loaded = load_scenario(folder.write("made.yaml", yaml.str())).scenario;
    CHECK((loaded.nodes == made.nodes && loaded.links == made.links));
    CHECK(std::ranges::equal(loaded.flows, made.flows, [](const FlowSpec& a, const FlowSpec& b) {
      return a.name == b.name && a.traffic.start == b.traffic.start &&
             a.traffic.interval == b.traffic.interval && *a.traffic.profile == *b.traffic.profile;
    }));
  }
}

TEST_CASE("each campus has 538 nodes and is served by the next") {
  const Scenario ring = generated("campus", {{"campuses", "3"}, {"ring-rate", "1e8"}});
  CHECK(ring.nodes.size() == 3 * 538);
  CHECK(ring.links.size() == 3 * 543 + 3);
  CHECK(ring.links.back().properties == LinkProperties{BitRate{1e8}, 200ms});
  REQUIRE(ring.flows.size() == 3 * 504);
  CHECK(ring.nodes[index(ring.flows.back().to)].name == "c2_lan11_h41");
  CHECK(ring.nodes[index(ring.flows.back().from)].domain == "c0");
  CHECK(generated("campus", {{"campuses", "2"}}).links.size() == 2 * 543 + 1);
  const Traffic tcp =
      generated("campus", {{"campuses", "1"}, {"transport", "TCP"}}).flows[0].traffic;
  CHECK(tcp.bytes == 500'000);
  CHECK(tcp.profile->tcp.window == 131'072);
}

TEST_CASE("towns are of about one size, unless they are skewed") {
  const auto largest_town = [](const std::string& sizes) {
    const Scenario flat =
        generated("flat", {{"routers", "2000"}, {"hosts", "2"}, {"town-sizes", sizes}});
    std::ptrdiff_t largest = 0;
    for (const NodeSpec& node : flat.nodes) {
      const Position here = node.position.value_or(Position{});
      largest =
          std::max(largest, std::ranges::count_if(flat.nodes, [&](const NodeSpec& other) {
                     const Position there = other.position.value_or(Position{});
                     return std::abs(here.x - there.x) <= 40 && std::abs(here.y - there.y) <= 40;
                   }));
    }
    return largest;
  };
  CHECK(largest_town("even") < 3 * 20);
  // The first of 101 towns has 1 / sqrt(101) of the routers.
  CHECK(largest_town("skewed") == doctest::Approx(199).epsilon(0.25));
}

TEST_CASE("a flat network has hubs, many short links and heavy-tailed web traffic") {
  const Scenario flat = generated("flat", {{"routers", "4000"}, {"hosts", "100"}});
  CHECK(flat.links.size() == 2 * 4000 - 3 + 100);
  // Attachment without regard to degree would give the largest router about 20 links.
  CHECK(std::ranges::max(degrees_in(flat)) > 40);
  const auto short_links = std::ranges::count_if(
      flat.links, [](const LinkSpec& link) { return link.properties.delay < 500us; });
  CHECK(short_links > 2500);
  CHECK(short_links < 5500);
  const LinkSpec& first = flat.links.front();
  const Position a = flat.nodes[index(first.a)].position.value_or(Position{});
  const Position b = flat.nodes[index(first.b)].position.value_or(Position{});
  CHECK(to_seconds(first.properties.delay) * 200'000 ==
        doctest::Approx(std::hypot(a.x - b.x, a.y - b.y)));
  REQUIRE(flat.flows.size() == 80);
  const SizeDistribution& sizes = flat.flows[0].traffic.profile->sizes;
  CHECK(sizes.mean() == doctest::Approx(50'000).epsilon(1e-3));
  CHECK(sizes.at(0.999) > 100 * sizes.at(0.5));
}

TEST_CASE("shortest paths in a generated internet are valley-free") {
  ScratchFolder folder;
  const Scenario internet = generated(
      "internet", {{"ases", "120"}, {"hosts", "2"}, {"write-relationships", folder.path() / "as"}});
  const auto steps = steps_between_ases(folder.read("as"));
  std::set<std::string> shapes;
  for (std::size_t source = 0; source < internet.nodes.size(); source += 5) {
    const PathsFromNode paths(internet, id_at<NodeId>(source));
    for (std::size_t end = 0; end < internet.nodes.size(); ++end) {
      std::string shape;
      for (std::size_t at = end; at != source; at = index(paths.previous[at])) {
        const std::pair ases(internet.nodes[at].as_number,
                             internet.nodes[index(paths.previous[at])].as_number);
        if (ases.first != ases.second) {
          shape += steps.at(ases);
        }
      }
      shapes.insert(shape);
    }
  }
  CHECK(shapes.contains("uupdd"));
  for (std::string_view shape : shapes) {
    INFO(std::string(shape));
    shape.remove_prefix(std::min(shape.find_first_not_of('u'), shape.size()));
    shape.remove_prefix(shape.starts_with('p') ? 1 : 0);
    CHECK(shape.find_first_not_of('d') == std::string_view::npos);
  }
}

TEST_CASE("AS relationships replace only an earlier file of their kind") {
  ScratchFolder folder;
  generated("internet", {{"write-relationships", folder.path() / "as"}});
  generated("internet", {{"write-relationships", folder.path() / "as"}, {"ases", "2"}});
  CHECK(steps_between_ases(folder.read("as")).size() == 2);
  check_not_generated("internet", {{"write-relationships", folder.write("mine", "1|2|0")}},
                      "exists");
  CHECK(folder.read("mine") == "1|2|0");
  check_not_generated("internet", {{"write-relationships", folder.path() / "no/as"}},
                      "cannot be written");
}

TEST_CASE("trees have the sizes of their formulas") {
  const Scenario tree = generated("tree", {{"arity", "3"}, {"depth", "4"}, {"delay", "2us"}});
  CHECK(tree.nodes.size() == 1 + 3 + 9 + 27 + 81);
  CHECK(tree.links.back().properties.delay == 2us);
  CHECK(tree.multipath == Multipath::kOff);
  // A link to the root has 27 hosts below it.
  CHECK(27 * 8 * 1028 / to_seconds(tree.flows.at(0).traffic.interval) == doctest::Approx(0.2e9));

  const Scenario fat = generated("tree", {{"shape", "fat-tree"}, {"arity", "6"}});
  CHECK(fat.multipath == Multipath::kFlowHash);
  CHECK(std::ranges::count(degrees_in(fat), 6) == 45);
  CHECK(std::ranges::count(degrees_in(fat), 1) == 54);
  CHECK(std::ranges::max(PathsFromNode(fat, fat.flows.at(0).from).cost) == 6);
}

TEST_CASE("generators refuse bad options and huge networks") {
  check_not_generated("campus", {{"campusses", "2"}}, "did you mean 'campuses'");
  check_not_generated("campus", {{"campuses", "0"}}, "--campuses: must be from 1");
  check_not_generated("campus", {{"transport", "sctp"}}, "not one of udp, tcp");
  check_not_generated("campus", {{"interval", "0"}}, "--interval: must be positive");
  check_not_generated("campus", {{"campuses", "100000"}}, "the limits are");
  check_not_generated("flat", {{"routers", "1000000"}}, "the limits are");
  check_not_generated("internet", {{"ases", "1000"}, {"routers-per-stub", "9999"}},
                      "the limits are");
  check_not_generated("tree", {{"arity", "1000000"}, {"depth", "20"}}, "the limits are");
  check_not_generated("tree", {{"shape", "fat-tree"}, {"arity", "5"}}, "an even number");
}

}  // namespace fedsim::testing
