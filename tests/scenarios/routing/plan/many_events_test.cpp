#include <doctest/doctest.h>

#include "scenarios/routing/plan/core_detours.hpp"
#include "scenarios/routing/plan/link_views.hpp"
#include "scenarios/routing/routing_core.hpp"
#include "tests/scenarios/routing/plan/plan_models.hpp"

namespace fedsim::testing {
namespace {

/// Each outage lasts a second, so more of them overlap the more there are.
Scenario network_with_outages(std::size_t outages) {
  RandomStream random(1, 0, Purpose::kTest);
  Scenario scenario = random_connected_network(100, 300, random);
  RoutingSpec& spec = add_routing(scenario);
  for (std::size_t outage = 0; outage < outages; ++outage) {
    const auto link = static_cast<std::uint32_t>(random.below(scenario.links.size()));
    const Time at = static_cast<int>(1 + random.below(100'000)) * 1ms;
    spec.link_events.insert(spec.link_events.end(), {{at, link, false}, {at + 1s, link, true}});
  }
  std::ranges::stable_sort(spec.link_events, {}, &LinkEvent::at);
  return scenario;
}

TEST_CASE("the views of overlapping failures take a few flips for each event") {
  for (const std::size_t outages : {50, 500}) {
    const Scenario scenario = network_with_outages(outages);
    const LinkViews views(scenario, FailureSchedule(scenario));
    CHECK(views.flips().size() >= outages);
    CHECK(views.flips().size() <= 4 * scenario.routing->link_events.size());
  }
}

TEST_CASE("a failure is searched once, however many views it lasts") {
  // Node 0 has a spoke to each of the others, which form a ring.
  constexpr std::uint32_t kSpokes = 200;
  Scenario scenario = unlinked_nodes(kSpokes + 1);
  for (std::uint32_t spoke = 0; spoke < kSpokes; ++spoke) {
    link_nodes(scenario, 0, spoke + 1, 1ms);
  }
  for (std::uint32_t spoke = 0; spoke < kSpokes; ++spoke) {
    link_nodes(scenario, spoke + 1, (spoke + 1) % kSpokes + 1, 1ms);
  }
  const RoutingCore core(scenario);
  const CoreGraph graph = core.graph(scenario);
  const std::uint32_t hub = core.root(NodeId{0});
  std::vector<CoreDetours::Flip> flips;
  for (std::uint32_t spoke = 0; spoke < kSpokes; spoke += 2) {
    const CoreHop hop{hub, arc_of(spoke, false), core.root(NodeId{spoke + 1})};
    flips.push_back({spoke + 1, true, hop, graph.all_edges.front().cost});
  }
  CoreDetours detours(graph, flips);
  detours.aim_at(hub);
  for (std::uint32_t spoke = 0; spoke < kSpokes; ++spoke) {
    const std::vector<CoreDetours::Turn> turns = detours.turns(core.root(NodeId{spoke + 1}));
    CHECK(turns.size() == (spoke % 2 == 0 ? 2 : 1));
    CHECK(turns.back().arcs.size() == turns.size());
  }
}

}  // namespace
}  // namespace fedsim::testing
