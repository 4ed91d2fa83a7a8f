#include "scenarios/routing/routes.hpp"

#include <doctest/doctest.h>

#include <algorithm>
#include <array>
#include <string>
#include <tuple>

#include "common/errors/errors.hpp"
#include "tests/support/network_builder.hpp"

namespace fedsim::testing {
namespace {

/// Every node's next hops to every other, from the distances of Floyd and Warshall.
class AllPairsTables {
 public:
  explicit AllPairsTables(const Scenario& scenario)
      : scenario_(scenario),
        distance_(scenario.nodes.size(), std::vector<double>(scenario.nodes.size(), 1e18)) {
    for (const LinkSpec& link : scenario.links) {
      double& known = distance_[index(link.a)][index(link.b)];
      distance_[index(link.b)][index(link.a)] = known = std::min(known, link.weight);
    }
    for (std::size_t via = 0; via < distance_.size(); ++via) {
      distance_[via][via] = 0;
      for (auto& row : distance_) {
        for (std::size_t to = 0; to < row.size(); ++to) {
          row[to] = std::min(row[to], row[via] + distance_[via][to]);
        }
      }
    }
  }

  [[nodiscard]] std::vector<ArcId> path(NodeId from, NodeId to, std::size_t flow) const {
    std::vector<ArcId> arcs;
    for (NodeId node = from; node != to; node = scenario_.head(arcs.back())) {
      const std::vector<ArcId> choices = next_hops(node, to);
      RandomStream hash = RandomStream(0, flow, Purpose::kRouteChoice).branch(index(node));
      arcs.push_back(
          choices[scenario_.multipath == Multipath::kOff ? 0 : hash.below(choices.size())]);
    }
    return arcs;
  }

 private:
  [[nodiscard]] std::vector<ArcId> next_hops(NodeId node, NodeId to) const {
    const std::vector<double>& left = distance_[index(to)];
    std::vector<ArcId> arcs;
    for (std::uint32_t position = 0; position < scenario_.arc_count(); ++position) {
      const ArcId arc{position};
      const double cost = scenario_.links[link_of(arc)].weight + left[index(scenario_.head(arc))];
      if (scenario_.tail(arc) == node && cost == left[index(node)]) {
        arcs.push_back(arc);
      }
    }
    return arcs;
  }

  const Scenario& scenario_;
  std::vector<std::vector<double>> distance_;
};

/// Adds a node with the same links as another.
void add_twin(Scenario& scenario, NodeId original) {
  const std::size_t twin = scenario.nodes.size();
  scenario.nodes.push_back({.name = "n" + std::to_string(twin)});
  const std::size_t arc_count = scenario.arc_count();
  for (std::uint32_t position = 0; position < arc_count; ++position) {
    if (const ArcId arc{position}; scenario.tail(arc) == original) {
      const double weight = scenario.links[link_of(arc)].weight;
      link_nodes(scenario, twin, index(scenario.head(arc))).weight = weight;
    }
  }
}

TEST_CASE("routes are those of all-pairs tables, on random networks") {
  for (std::uint64_t seed = 0; seed < 600; ++seed) {
    CAPTURE(seed);
    RandomStream random(seed, 0, Purpose::kTest);
    const std::size_t nodes = 2 + random.below(50);
    Scenario scenario = random_connected_network(nodes, random.below(2 * nodes), random);
    for (std::size_t spoke = 0; spoke < 100 && seed % 5 < 2; ++spoke) {
      link_nodes(scenario, spoke % 2, random.below(nodes));  // Hubs are searched differently.
    }
    scenario.seed = seed;
    scenario.multipath = seed % 2 == 0 ? Multipath::kOff : Multipath::kFlowHash;
    const std::uint64_t heaviest = std::array{1, 3, 40}[seed % 3];
    for (LinkSpec& link : scenario.links) {
      link.weight = static_cast<double>(1 + random.below(heaviest));
    }
    for (std::size_t twin = 0; twin < 12 && seed % 7 < 3; ++twin) {
      add_twin(scenario, id_at<NodeId>(random.below(std::min<std::size_t>(nodes, 6))));
    }
    send_at_random(scenario, 1 + random.below(150), random);

    const Routes routes = compute_routes(scenario);
    const AllPairsTables tables(scenario);
    for (std::size_t at = 0; at < scenario.flows.size(); ++at) {
      const FlowSpec& flow = scenario.flows[at];
      REQUIRE(std::ranges::equal(routes.path(id_at<FlowId>(at), Direction::kForward),
                                 tables.path(flow.from, flow.to, at)));
      REQUIRE(std::ranges::equal(
          routes.path(id_at<FlowId>(at), Direction::kBack),
          flow.traffic.uses_tcp() ? tables.path(flow.to, flow.from, at) : std::vector<ArcId>{}));
    }
  }
}

TEST_CASE("decimal weights tie when their sums do, and flows spread evenly over the ties") {
  Scenario scenario = unlinked_nodes(3);
  scenario.multipath = Multipath::kFlowHash;
  link_nodes(scenario, 0, 1).weight = 0.1;
  link_nodes(scenario, 1, 2).weight = 0.2;
  link_nodes(scenario, 0, 2).weight = 0.3;
  link_nodes(scenario, 2, 0).weight = 0.3;
  for (int flow = 0; flow < 3000; ++flow) {
    send_between(scenario, 0, 2);
  }
  const Routes routes = compute_routes(scenario);
  for (const ArcId arc : {arc_of(0, false), arc_of(2, false), arc_of(3, true)}) {
    CHECK(std::ranges::count(routes.arcs, arc) == doctest::Approx(1000).epsilon(0.1));
  }
}

TEST_CASE("a flow without a path is refused by name") {
  Scenario scenario = unlinked_nodes(5);
  link_nodes(scenario, 0, 1);
  link_nodes(scenario, 2, 3);
  SUBCASE("between trees") {}
  SUBCASE("from a cycle") {
    link_nodes(scenario, 1, 4);
    link_nodes(scenario, 4, 0);
  }
  send_between(scenario, 0, 1);
  send_between(scenario, 1, 3);
  CHECK_THROWS_WITH_AS(std::ignore = compute_routes(scenario),
                       "flow 'f1' has no path from 'n1' to 'n3'", InputError);
}

}  // namespace
}  // namespace fedsim::testing
