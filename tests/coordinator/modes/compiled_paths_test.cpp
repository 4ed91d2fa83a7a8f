#include <doctest/doctest.h>
#include <fmt/core.h>

#include <deque>
#include <map>
#include <queue>
#include <tuple>

#include "coordinator/collect/result_collector.hpp"
#include "coordinator/runtime/modes/shared/cut.hpp"
#include "domain_sim/borders/conservative/scheduler.hpp"
#include "domain_sim/slice/routed_slices.hpp"
#include "scenarios/load/load_scenario.hpp"
#include "tests/coordinator/modes/mode_runs.hpp"

namespace fedsim::testing {
namespace {

/// Constant flows over drop-tail links. All times are round, so that many events coincide.
Scenario round_datagram_network(RandomStream& random) {
  const std::size_t nodes = 5 + random.below(10);
  Scenario scenario = random_connected_network(nodes, random.below(6), random);
  std::erase_if(scenario.links, [](const LinkSpec& link) { return link.a == link.b; });
  scenario.duration = 3s;
  for (LinkSpec& link : scenario.links) {
    link.properties = {.rate = BitRate(one_of(random, {8e6, 16e6, 80e6})),
                       .delay = one_of<Time>(random, {1ms, 2ms, 2ms, 15ms}),
                       .queue = {.limit = one_of(random, {0U, 3U, 40U})}};
  }
  for (std::size_t flows = 1 + random.below(6); flows > 0; --flows) {
    const std::size_t from = random.below(nodes);
    const std::size_t to = (from + 1 + random.below(nodes - 1)) % nodes;
    send_datagrams(scenario, from, to, one_of<Time>(random, {500us, 1ms, 4ms})).stop = 2800ms;
  }
  return with_routing(std::move(scenario), "igp: {}");
}

/// Adds entries that lead anywhere or nowhere, some of them only for a while.
RoutingPlan plan_with_mistakes(const Scenario& scenario, RandomStream& random) {
  RoutingPlan plan = plan_routing(scenario);
  const std::vector<ForwardingChange> right = plan.forwarding;
  for (std::size_t mistakes = one_of(random, {2, 10, 60}); mistakes > 0; --mistakes) {
    ForwardingChange mended = right[random.below(right.size())];
    std::vector<ArcId> choices{kNoArc, kEndsHere};
    for (std::size_t arc = 0; arc < scenario.arc_count(); ++arc) {
      if (scenario.tail(id_at<ArcId>(arc)) == mended.node) {
        choices.insert(choices.end(), 2, id_at<ArcId>(arc));
      }
    }
    const Time at = 500us * random.below(5000);
    plan.forwarding.push_back(
        {at, mended.node, mended.prefix, choices[random.below(choices.size())]});
    mended.at = at + one_of<Time>(random, {500us, 20ms, 300ms, 1s});
    plan.forwarding.push_back(mended);
  }
  std::ranges::stable_sort(plan.forwarding, {}, &ForwardingChange::at);
  return plan;
}

/// An event for every packet at every node, and a search of the node's table each time.
class PlainRouting {
 public:
  PlainRouting(const Scenario& scenario, const RoutingPlan& plan)
      : scenario_(scenario),
        plan_(plan),
        tables_(scenario.nodes.size()),
        queues_(scenario.arc_count()) {
    result_.flows.resize(scenario.flows.size());
    for (std::uint32_t flow = 0; flow < scenario.flows.size(); ++flow) {
      const Traffic& traffic = scenario.flows[flow].traffic;
      for (Time time = traffic.start; time < traffic.stop; time += traffic.interval) {
        arrivals_.emplace(time, scenario.arc_count() + flow, flow, 0, time);
        ++result_.flows[flow].sent_packets;
      }
    }
  }

  RunResult run() {
    auto change = plan_.forwarding.begin();
    for (; !arrivals_.empty() && std::get<0>(arrivals_.top()) < scenario_.duration;) {
      const Arrival arrival = arrivals_.top();
      arrivals_.pop();
      for (; change != plan_.forwarding.end() && change->at <= std::get<0>(arrival); ++change) {
        tables_[index(change->node)][change->prefix] = change->arc;
      }
      handle(arrival);
    }
    return result_;
  }

 private:
  /// The arc that it comes on, or after all arcs its source; its flow, hops and time of sending.
  using Arrival = std::tuple<Time, std::size_t, std::uint32_t, std::uint32_t, Time>;

  [[nodiscard]] ArcId look_up(NodeId node, Address address) const {
    std::pair<int, ArcId> longest(-1, kEndsHere);
    for (const auto& [prefix, arc] : tables_[index(node)]) {
      if (arc != kNoArc && Prefix::around(address, prefix.length) == prefix) {
        longest = std::max(longest, {prefix.length, arc});
      }
    }
    return longest.second;
  }

  void handle(const Arrival& arrival) {
    const auto [now, came_on, flow, hops, sent] = arrival;
    const FlowSpec& spec = scenario_.flows[flow];
    FlowCounters& counters = result_.flows[flow];
    const NodeId node = hops == 0 ? spec.from : scenario_.head(id_at<ArcId>(came_on));
    if (node == spec.to) {
      ++counters.received_packets;
      counters.received_bytes += spec.traffic.bytes;
      counters.delay += now - sent;
      return;
    }
    const ArcId arc = look_up(node, plan_.flow_addresses[flow].to);
    if (hops == kTimeToLive || arc == kEndsHere) {
      ++counters.lost_packets;
      LossCauses& causes = result_.loss_causes[id_at<FlowId>(flow)];
      ++(hops == kTimeToLive ? causes.ttl_expired : causes.no_route);
      return;
    }
    const LinkProperties& link = scenario_.properties(arc);
    std::deque<Time>& queue = queues_[index(arc)];
    while (!queue.empty() && queue.front() <= now) {
      queue.pop_front();
    }
    if (queue.size() > link.queue.limit) {
      ++counters.lost_packets;
      return;
    }
    queue.push_back((queue.empty() ? now : queue.back()) +
                    from_seconds(8000 / link.rate.bits_per_second()));
    arrivals_.emplace(queue.back() + link.delay, index(arc), flow, hops + 1, sent);
  }

  const Scenario& scenario_;
  const RoutingPlan& plan_;
  std::vector<std::map<Prefix, ArcId>> tables_;
  std::vector<std::deque<Time>> queues_;  // When each packet's last bit leaves.
  std::priority_queue<Arrival, std::vector<Arrival>, std::greater<>> arrivals_;
  RunResult result_;
};

RunResult run_compiled(const Scenario& scenario, const RoutingPlan& plan, const Partition& parts,
                       unsigned threads, bool& has_chains) {
  std::deque<Engine> engines;
  std::vector<Engine*> pointers;
  for (Slice& slice : cut_routed_slices(scenario, plan, RoutedWork::kAll, parts.domain_of_node,
                                        parts.domain_count())) {
    pointers.push_back(&engines.emplace_back(std::move(slice)));
  }
  RunObserver nobody;
  ResultCollector collector(scenario, {}, nobody);
  Pulse pulse([] {});
  std::atomic<Time> reached{};
  Advance advance{.schedule = schedule_of(find_cut(scenario, compute_routes(scenario), parts))};
  for (const Time until : {scenario.duration / 3, scenario.duration}) {
    advance.until = until;
    for (Engine& engine : engines) {
      engine.set_horizon(until);
    }
    REQUIRE(run_parts(advance, pointers, {pulse, reached, threads}).reached == until);
    for (Engine& engine : engines) {
      collector.add(findings_of(engine.drain(), engine.layout()));
      const std::vector<std::uint32_t>& depths = engine.network().paths().chain_depths;
      has_chains = has_chains || std::ranges::any_of(depths, [](auto depth) { return depth > 1; });
    }
  }
  return collector.finish();
}

/// Busy ASes whose links fail and come back, and whose sessions meet full queues.
Scenario busy_ases(RandomStream& random) {
  Scenario scenario = busy_random_scenario(random, 8s);
  std::erase_if(scenario.links, [](const LinkSpec& link) { return link.a == link.b; });
  scenario.multipath = Multipath::kOff;
  // A node joins the AS of its parent in the tree, or begins its own.
  scenario.nodes[0].as_number = 1;
  for (std::uint32_t node = 1; node < scenario.nodes.size(); ++node) {
    const std::uint32_t parents = scenario.nodes[index(scenario.links[node - 1].b)].as_number;
    scenario.nodes[node].as_number = node == 1 || random.below(3) == 0 ? node + 1 : parents;
  }
  std::string keys =
      "bgp: {policy: shortest_path, mrai: 0s, hold: 3s, connect_retry: 1s}\nevents:\n";
  const LinkSpec& link = scenario.links[random.below(scenario.links.size())];
  for (const auto& [at, event] : {std::pair(3, "link_down"), std::pair(4, "link_up")}) {
    keys +=
        fmt::format("  - {{at: {}s, {}: [n{}, n{}]}}\n", at, event, index(link.a), index(link.b));
  }
  return with_routing(std::move(scenario), keys);
}

}  // namespace

TEST_CASE("compiled paths give what a table at every hop gives, with loops and black holes") {
  LossCauses all_causes;
  int runs_with_chains = 0;
  for (std::uint64_t seed = 0; seed < 60; ++seed) {
    CAPTURE(seed);
    RandomStream random(seed, 0, Purpose::kTest);
    const Scenario scenario = round_datagram_network(random);
    const RoutingPlan plan = plan_with_mistakes(scenario, random);
    Partition parts = partition_by_node(std::vector<std::size_t>(scenario.nodes.size()));
    while (seed % 2 == 1 && parts.domain_count() == 1) {
      parts = scattered_partition(scenario, random);
    }
    bool has_chains = false;
    RunResult run = run_compiled(scenario, plan, parts, 1 + seed / 2 % 2, has_chains);
    // A flow that lost packets only in queues has an empty entry.
    std::erase_if(run.loss_causes, [](const auto& each) { return each.second == LossCauses{}; });
    const RunResult expected = PlainRouting(scenario, plan).run();
    CHECK(run.flows == expected.flows);
    CHECK(run.loss_causes == expected.loss_causes);
    runs_with_chains += has_chains ? 1 : 0;
    for (const auto& [flow, causes] : expected.loss_causes) {
      all_causes += causes;
    }
  }
  CHECK(runs_with_chains > 20);
  CHECK(all_causes.no_route > 1000);
  CHECK(all_causes.ttl_expired > 1000);
}

TEST_CASE("with BGP, results depend neither on the cut nor on how far packets may run ahead") {
  for (std::uint64_t seed = 0; seed < 12; ++seed) {
    CAPTURE(seed);
    RandomStream random(seed, 0, Purpose::kTest);
    Scenario scenario = busy_ases(random);
    const RecordedRun whole = record_sequential(scenario);
    const RunOptions options{.mode = Mode::kConservative, .workers = seed % 4 == 0 ? 2U : 1U};
    check_same_results(record_run(scenario, scattered_partition(scenario, random), options), whole);

    scenario.series = 1ms;  // No link is shorter, so every packet stops at every node.
    const RecordedRun stepwise = record_sequential(scenario);
    CHECK(stepwise.flows == whole.flows);
    CHECK(stepwise.arcs == whole.arcs);
  }
}

}  // namespace fedsim::testing
