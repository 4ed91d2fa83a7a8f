#include "scenarios/routing/pair_search.hpp"

#include <doctest/doctest.h>

#include <set>
#include <tuple>

#include "scenarios/routing/contraction.hpp"
#include "scenarios/routing/routing_core.hpp"
#include "scenarios/routing/twin_classes.hpp"
#include "tests/support/network_builder.hpp"

namespace fedsim::testing {
namespace {

auto distinct_hops(const std::vector<CoreHop>& hops) {
  std::set<std::tuple<std::uint32_t, std::uint32_t>> ends;
  for (const CoreHop& hop : hops) {
    ends.emplace(hop.tail, hop.head);
  }
  return ends;
}

CoreGraph searched_graph(const Scenario& scenario) {
  return TwinClasses(RoutingCore(scenario).graph(scenario)).merged();
}

TEST_CASE("a contracted network has the same shortest paths, with all their ties") {
  for (std::uint64_t seed = 0; seed < 60; ++seed) {
    CAPTURE(seed);
    RandomStream random(seed, 0, Purpose::kTest);
    const std::size_t nodes = 3 + random.below(40);
    Scenario scenario = random_connected_network(nodes, random.below(nodes), random);
    scenario.nodes.push_back({.name = "apart"});
    for (LinkSpec& link : scenario.links) {
      link.weight = static_cast<double>(1 + random.below(seed % 2 == 0 ? 2 : 100));
    }
    const CoreGraph core = searched_graph(scenario);
    const std::optional<CoreGraph> upward = contract(core, UINT64_MAX);
    REQUIRE(upward);
    CHECK(contract(core, 0).has_value() == core.all_edges.empty());
    HierarchySearch contracted(core, *upward);
    PathSearch plain(core);
    for (std::uint32_t anchor = 0; anchor < core.size(); ++anchor) {
      contracted.set_anchor(anchor);
      plain.set_anchor(anchor, core.size());
      for (std::uint32_t partner = 0; partner < anchor; ++partner) {
        REQUIRE(distinct_hops(contracted.hops_to(partner)) ==
                distinct_hops(plain.hops_to(partner)));
      }
    }
  }
}

TEST_CASE("on a large grid with uneven weights, only the first pairs search it widely") {
  constexpr std::uint32_t kSide = 70;
  constexpr std::uint32_t kPairs = 5000;
  RandomStream random(1, 0, Purpose::kTest);
  Scenario scenario = unlinked_nodes(kSide * kSide);
  for (std::uint32_t node = 0; node < kSide * kSide; ++node) {
    for (const std::uint32_t next : {node + 1, node + kSide}) {
      if (next < kSide * kSide) {
        link_nodes(scenario, node, next, 1ms).weight = 1 + 9 * random.uniform();
      }
    }
  }
  const CoreGraph core = searched_graph(scenario);
  const auto any_node = [&] { return static_cast<std::uint32_t>(random.below(core.size())); };
  PairSearch search(core, kPairs);
  PathSearch plain(core);
  for (std::uint32_t pair = 0; pair < kPairs; ++pair) {
    const std::uint32_t anchor = any_node();
    const std::uint32_t partner = any_node();
    search.set_anchor(anchor, 1);
    const std::vector<CoreHop> hops = search.hops_to(partner);
    if (pair % 50 == 0) {
      plain.set_anchor(anchor, 1);
      REQUIRE(distinct_hops(hops) == distinct_hops(plain.hops_to(partner)));
    }
  }
  CHECK(search.plain_work() < plain.work());
}

}  // namespace
}  // namespace fedsim::testing
