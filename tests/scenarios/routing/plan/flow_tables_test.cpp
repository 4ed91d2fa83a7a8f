#include <doctest/doctest.h>

#include "scenarios/routing/routes.hpp"
#include "tests/scenarios/routing/plan/plan_models.hpp"
#include "tests/support/refusal.hpp"

namespace fedsim::testing {
namespace {

ArcId planned_arc(const RoutingPlan& plan, Time now, NodeId node, Address address) {
  ArcId arc = kNoArc;
  for (const ForwardingChange& change : plan.forwarding) {
    if (change.at <= now && change.node == node && change.prefix.contains(address)) {
      arc = change.arc;
    }
  }
  return arc;
}

/// Pairs of a millisecond and the link that a node uses from then on, or -1.
using LinkHistory = std::vector<std::pair<std::int64_t, int>>;

LinkHistory link_history(const RoutingPlan& plan, std::uint32_t node) {
  LinkHistory history;
  for (const ForwardingChange& change : plan.forwarding) {
    if (change.node == NodeId{node}) {
      history.emplace_back(change.at / 1ms, change.arc == kNoArc ? -1 : link_of(change.arc));
    }
  }
  return history;
}

/// Checks a flow's next hops at every tick, wherever its packets can be. Returns those nodes.
std::set<NodeId> check_against_ticks(const Scenario& scenario, const RoutingPlan& plan,
                                     const TickingRouters& model, std::size_t flow, bool is_back) {
  const FlowSpec& ends = scenario.flows[flow];
  const NodeId to = is_back ? ends.from : ends.to;
  const Address address = is_back ? plan.flow_addresses[flow].from : plan.flow_addresses[flow].to;
  std::vector<NodeId> reached{is_back ? ends.to : ends.from};
  for (std::size_t done = 0; done < reached.size(); ++done) {
    const NodeId node = reached[done];
    std::vector<ArcId> arcs;
    for (int tick = 0; tick < kRandomFailureTicks; ++tick) {
      const auto& view = model.view(tick, node);
      if (tick == 0 || view != model.view(tick - 1, node)) {
        std::map<ArcId, std::int64_t> costs;
        for (std::uint32_t arc = 0; view && arc < scenario.arc_count(); ++arc) {
          if (!view->contains(arc / 2)) {
            costs[ArcId{arc}] = static_cast<std::int64_t>(scenario.links[arc / 2].weight);
          }
        }
        arcs = PlainDistances(scenario, costs).first_arcs(node, to);
      }
      RandomStream hash = RandomStream(0, flow, Purpose::kRouteChoice).branch(index(node));
      const std::size_t choice =
          scenario.multipath == Multipath::kOff ? 0 : hash.below(arcs.size());
      const ArcId expected = arcs.empty() ? kNoArc : arcs[choice];
      CAPTURE(tick);
      REQUIRE(planned_arc(plan, tick * 1ms, node, address) == expected);
      if (expected != kNoArc && scenario.head(expected) != to &&
          std::ranges::count(reached, scenario.head(expected)) == 0) {
        reached.push_back(scenario.head(expected));
      }
    }
  }
  return {reached.begin(), reached.end()};
}

TEST_CASE("planned tables are those of routers that are played out tick by tick") {
  for (std::uint64_t seed = 0; seed < 200; ++seed) {
    CAPTURE(seed);
    RandomStream random(seed, 0, Purpose::kTest);
    Scenario scenario;
    make_failing_network(scenario, random);
    scenario.multipath = seed % 2 == 0 ? Multipath::kOff : Multipath::kFlowHash;
    send_at_random(scenario, 4, random);
    const RoutingPlan plan = plan_routing(scenario);
    const TickingRouters model(scenario, kRandomFailureTicks);

    std::map<Address, std::set<NodeId>> reached;
    for (std::size_t flow = 0; flow < scenario.flows.size(); ++flow) {
      reached[plan.flow_addresses[flow].to].merge(
          check_against_ticks(scenario, plan, model, flow, false));
      if (scenario.flows[flow].traffic.uses_tcp()) {
        reached[plan.flow_addresses[flow].from].merge(
            check_against_ticks(scenario, plan, model, flow, true));
      }
    }
    REQUIRE(std::ranges::is_sorted(plan.forwarding, {}, &ForwardingChange::at));
    for (const ForwardingChange& change : plan.forwarding) {
      REQUIRE((change.at >= kRandomFailureTicks * 1ms ||
               reached[change.prefix.network].contains(change.node)));
    }
    for (std::uint32_t link = 0; link < scenario.links.size(); ++link) {
      const auto outages =
          plan.outages.contains(link) ? plan.outages.at(link) : std::vector<Outage>();
      for (int tick = 0; tick < kRandomFailureTicks; ++tick) {
        REQUIRE(model.is_out(tick, link) == std::ranges::any_of(outages, [&](const Outage& out) {
                  return out.start <= tick * 1ms && tick * 1ms < out.end;
                }));
      }
    }
  }
}

TEST_CASE("until the first event, planned tables lead along the fixed routes") {
  for (std::uint64_t seed = 0; seed < 120; ++seed) {
    CAPTURE(seed);
    RandomStream random(seed, 0, Purpose::kTest);
    const std::size_t nodes = 2 + random.below(40);
    Scenario scenario = random_connected_network(nodes, random.below(2 * nodes), random);
    scenario.multipath = seed % 2 == 0 ? Multipath::kOff : Multipath::kFlowHash;
    RoutingSpec& spec = add_routing(scenario);
    for (std::uint32_t link = 0; link < scenario.links.size(); ++link) {
      scenario.links[link].weight = one_of(random, {0.1, 0.2, 0.3});
      if (seed % 3 > 0) {
        spec.link_events.push_back({1s, link, false});
      }
    }
    send_at_random(scenario, 12, random);
    const RoutingPlan plan = plan_routing(scenario);
    const Routes routes = compute_routes(scenario);
    for (std::uint32_t flow = 0; flow < scenario.flows.size(); ++flow) {
      for (const ArcId arc : routes.path(FlowId{flow}, Direction::kForward)) {
        REQUIRE(planned_arc(plan, 0s, scenario.tail(arc), plan.flow_addresses[flow].to) == arc);
      }
      for (const ArcId arc : routes.path(FlowId{flow}, Direction::kBack)) {
        REQUIRE(planned_arc(plan, 0s, scenario.tail(arc), plan.flow_addresses[flow].from) == arc);
      }
    }
  }
}

TEST_CASE("a planned failure makes a black hole, then a micro-loop, then a detour") {
  Scenario scenario = unlinked_nodes(4);
  link_nodes(scenario, 0, 1, 4ms);
  link_nodes(scenario, 1, 2, 2ms);
  link_nodes(scenario, 0, 3, 3ms).weight = 5;
  link_nodes(scenario, 3, 2, 20ms);
  send_between(scenario, 0, 2);
  add_routing(scenario).link_events = {{1s, 1, false}, {2s, 1, true}};
  const RoutingPlan plan = plan_routing(scenario);
  CHECK(plan.outages == std::map<std::uint32_t, std::vector<Outage>>{{1, {{1s, 2s}}}});
  // Node 1 notices after 10 ms and computes for 50. Node 0 hears of it 1 + 4 ms after node 1.
  CHECK(link_history(plan, 1) == LinkHistory{{0, 1}, {1060, 0}, {2060, 1}});
  CHECK(link_history(plan, 0) == LinkHistory{{0, 0}, {1065, 2}, {2065, 0}});
  CHECK(link_history(plan, 3) == LinkHistory{{0, 3}});
}

TEST_CASE("a planned restart empties a router's table until it has synchronised") {
  Scenario scenario = line_of({{.delay = 2ms}, {.delay = 7ms}}, 10s);
  send_between(scenario, 0, 2);
  RoutingSpec& spec = add_routing(scenario);
  SUBCASE("after a second") {
    spec.orders = {{1s, NodeId{1}, SwitchPower{false}}, {2s, NodeId{1}, SwitchPower{true}}};
    CHECK(link_history(plan_routing(scenario), 0) == LinkHistory{{0, 0}, {1060, -1}, {2060, 0}});
    CHECK(link_history(plan_routing(scenario), 1) == LinkHistory{{0, 1}, {1000, -1}, {2063, 1}});
  }
  SUBCASE("in an instant") {
    spec.orders = {{1s, NodeId{1}, SwitchPower{false}}, {1s, NodeId{1}, SwitchPower{true}}};
    const RoutingPlan plan = plan_routing(scenario);
    CHECK(plan.outages.empty());
    CHECK(link_history(plan, 0) == LinkHistory{{0, 0}});
    CHECK(link_history(plan, 1) == LinkHistory{{0, 1}, {1000, -1}, {1063, 1}});
  }
}

TEST_CASE("a plan refuses a flow that never has a path") {
  Scenario scenario = unlinked_nodes(2);
  send_between(scenario, 0, 1);
  add_routing(scenario);
  check_refusal([&] { return plan_routing(scenario); }, "flow 'f0' has no path");
}

}  // namespace
}  // namespace fedsim::testing
