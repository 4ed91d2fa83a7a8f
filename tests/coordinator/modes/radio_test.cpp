#include <fmt/core.h>

#include "coordinator/partition/label_partition.hpp"
#include "coordinator/partition/radio_domains.hpp"
#include "domain_sim/models/radio/area_planner.hpp"
#include "scenarios/radio/areas.hpp"
#include "tests/coordinator/checkpoint/saved_runs.hpp"
#include "tests/scenarios/load/scenario_files.hpp"

namespace fedsim::testing {
namespace {

Scenario radio_scenario(const std::string& text) {
  return ScenarioFiles().load(text).scenario;
}

/// Fast nodes in a long field, with flows between neighbours that then drift apart.
Scenario roaming_scenario(int flows, std::string_view flow_keys) {
  const std::string field =
      "duration: 45s\nradio: {nodes: 150, field: [3600, 600], areas: [3, 1], margin: 300,\n"
      "  waypoint: {speed: [10, 40]}}\n";
  const std::vector<RadioNode> nodes = radio_scenario(field).radio->nodes;
  std::string text = field + "flows:\n";
  for (int from = 0; from < flows; ++from) {
    const auto to = std::find_if(nodes.begin() + flows, nodes.end(), [&](const RadioNode& node) {
      return squared_distance(node.start, nodes[from].start) < 500 * 500;
    });
    text += fmt::format("  - {{from: m{}, to: m{}, {}}}\n", from, index(to->node), flow_keys);
  }
  return radio_scenario(text);
}

const std::string kRadiosBehindGateway =
    "duration: 12s\nseries: 3s\n"
    "nodes: [{name: router, domain: isp}, {name: server, domain: far}]\n"
    "radio: {nodes: [[0, 0], [200, 0], [400, 0], [600, 0], [800, 0]], areas: [2, 1]}\n"
    "links:\n"
    "  - {between: [m2, router], rate: 10Mbps, delay: 5ms}\n"
    "  - {between: [router, server], rate: 300kbps, delay: 20ms, queue: 20}\n"
    "flows:\n"
    "  - {type: udp, from: m0, to: server, payload: 500, interval: 50ms, arrivals: poisson}\n"
    "  - {type: udp, from: server, to: m4, payload: 500, interval: 100ms}\n"
    "  - {type: tcp, from: server, to: m3, bytes: 200kB}\n"
    "  - {type: tcp, from: m1, to: m3, bytes: 50kB, start: 8s}\n";

FlowCounters all_flows_of(const RunResult& run) {
  FlowCounters sum;
  for (const FlowCounters& flow : run.flows) {
    sum += flow;
  }
  return sum;
}

Partition with_whole_field(const Scenario& scenario) {
  Partition partition = partition_by_labels(scenario);
  keep_field_whole(scenario, partition);
  return partition;
}

TEST_CASE("UDP and TCP pass a gateway both ways, with the same bytes in the conservative mode") {
  const Scenario scenario = radio_scenario(kRadiosBehindGateway);
  const RecordedRun exact = record_sequential(scenario);
  CHECK(exact.flows[0].received_packets * 10 > 9 * exact.flows[0].sent_packets);
  CHECK(mean_delay_s(exact.flows[0]) > 0.025 + 528 * 8 / 300e3 + 2 * 0.002448);
  CHECK(exact.flows[2].received_bytes == 200'000);
  CHECK(exact.flows[3].received_bytes == 50'000);
  const Partition partition = with_whole_field(scenario);
  REQUIRE(partition.domain_count() == 3);
  check_same_results(record_run(scenario, partition, {.mode = Mode::kConservative}), exact);
}

TEST_CASE("wired domains and radios federate, with the field whole or cut") {
  const Scenario scenario = radio_scenario(kRadiosBehindGateway);
  const RecordedRun exact = record_sequential(scenario);
  for (const Partition& partition : {with_whole_field(scenario), partition_by_labels(scenario)}) {
    const RecordedRun run = record_run(scenario, partition, {});
    check_series(scenario, run);
    CHECK(all_flows_of(run).received_bytes == within(0.05, all_flows_of(exact).received_bytes));
    CHECK(mean_delay_s(all_flows_of(run)) == within(0.2, mean_delay_s(all_flows_of(exact))));
    for (const std::size_t arc : {0, 1, 2, 3}) {
      CHECK(run.arcs[arc].sent_packets == within(0.1, exact.arcs[arc].sent_packets));
    }
  }
}

TEST_CASE("a wire behind a saturated radio carries only what the radio lets through") {
  const Scenario scenario = radio_scenario(
      "nodes: [{name: a, domain: wired}, b]\nradio: {nodes: [[0, 0], [200, 0]]}\n"
      "links: [{between: [m1, a]}, {between: [a, b]}]\n"
      "flows: [{type: udp, from: m0, to: b, rate: 5Mbps}]");
  const RecordedRun run = record_run(scenario, partition_by_labels(scenario), {});
  CHECK(run.flows[0].lost_packets > 2 * run.flows[0].received_packets);
  CHECK(run.arcs[2].sent_packets == within(0.03, run.flows[0].received_packets));
}

TEST_CASE("each radio has one owner, and an area's closure holds all that come near it") {
  const Scenario scenario = roaming_scenario(4, "type: udp");
  const AreaPlanner planner(scenario, compute_routes(scenario));
  const Tracks tracks(*scenario.radio);
  const std::vector<double> margins(3, 300);
  AreaPlan plan;
  for (Time start{}; start < 45s; start += 3s) {
    plan = planner.plan(start, start + 3s, margins, plan);
    for (RadioIndex radio = 0; radio < 150; ++radio) {
      int owners = 0;
      for (std::uint32_t area = 0; area < 3; ++area) {
        const AreaPart& part = plan.parts[area];
        owners += std::ranges::binary_search(part.owned, radio) ? 1 : 0;
        const auto is_near_at = [&](Time time) {
          return squared_distance_to_area(*scenario.radio, area, tracks.of_radio[radio].at(time)) <
                 200 * 200;
        };
        if (is_near_at(start) || is_near_at(start + 3s)) {
          REQUIRE(std::ranges::binary_search(part.closure, radio));
        }
      }
      REQUIRE(owners == 1);
    }
    CHECK(plan.parts[0].closure.size() < 150);
    CHECK(plan.parts[0].neighbours.size() == 1);
  }
}

TEST_CASE("no packet is lost or doubled while radios and flows change domain") {
  const Scenario scenario =
      roaming_scenario(16, "type: udp, interval: 100ms, payload: 200, stop: 20s");
  const RecordedRun exact = record_sequential(scenario);
  const RecordedRun run = record_run(scenario, partition_by_labels(scenario), {.interval = 500ms});
  for (const FlowCounters& flow : run.flows) {
    CHECK(flow.sent_packets == 200);
    CHECK(flow.received_packets + flow.lost_packets == 200);
  }
  CHECK(all_flows_of(run).received_packets == within(0.1, all_flows_of(exact).received_packets));
}

TEST_CASE("a transfer completes while its ends travel through all areas") {
  const Scenario scenario = radio_scenario(
      "duration: 20s\nradio:\n  areas: [4, 1]\n  nodes:\n"
      "    - {at: [0, 0], moves: [[0s, 4000, 0, 200]]}\n"
      "    - {at: [0, 200], moves: [[0s, 4000, 200, 200]]}\n"
      "    - {at: [0, 400], moves: [[0s, 4000, 400, 200]]}\n"
      "flows: [{type: tcp, from: m0, to: m2, bytes: 1500kB, window: 20kB}]");
  const RecordedRun exact = record_sequential(scenario);
  const RecordedRun run = record_run(scenario, partition_by_labels(scenario), {});
  REQUIRE(run.transfers.size() == 1);
  CHECK(run.flows[0].received_bytes == 1'500'000);
  CHECK(exact.transfers[0].end > 15s);
  CHECK(to_seconds(run.transfers[0].end) == within(0.03, to_seconds(exact.transfers[0].end)));
}

TEST_CASE("a search for a route keeps its schedule while its flow changes domain") {
  const Scenario scenario = radio_scenario(
      "duration: 100s\nradio:\n  areas: [4, 1]\n  nodes:\n"
      "    - {at: [0, 0], moves: [[0s, 3800, 0, 40]]}\n"
      "    - {at: [3900, 100], moves: [[0s, 0, 100, 40]]}\n"
      "flows: [{type: udp, from: m0, to: m1, payload: 100, interval: 100ms}]");
  const FlowCounters exact = record_sequential(scenario).flows[0];
  const FlowCounters cut = record_run(scenario, partition_by_labels(scenario), {}).flows[0];
  CHECK(mean_delay_s(exact) > 1);
  CHECK(cut.received_packets == exact.received_packets);
  CHECK(mean_delay_s(cut) == within(0.05, mean_delay_s(exact)));
}

TEST_CASE("an area runs again with more room when a neighbour hears what it does not") {
  // The second flow lies outside the left area's closure, and fills the air for a radio within it.
  const Scenario scenario = radio_scenario(
      "duration: 20s\nradio: {nodes: [[900, 0], [1100, 0], [1400, 0], [1600, 0]],\n"
      "  field: [2000, 0], areas: [2, 1], margin: 250}\n"
      "flows: [{type: udp, from: m0, to: m1, interval: 100ms},\n"
      "  {type: udp, from: m2, to: m3, rate: 2Mbps}]");
  const RecordedRun run = record_run(scenario, partition_by_labels(scenario), {});
  const double exact_s = mean_delay_s(record_sequential(scenario).flows[0]);
  CHECK(run.unconverged_intervals == 0);
  CHECK(exact_s > 0.006);  // Alone, a frame takes 4.4 ms.
  CHECK(mean_delay_s(run.flows[0]) == within(0.15, exact_s));
}

TEST_CASE("a heavy flow that leaves an area's margin takes its share of air that is full") {
  const Scenario scenario = radio_scenario(
      "duration: 20s\nradio: {nodes: [[900, 0], [1100, 0], [1400, 0], [1600, 0]],\n"
      "  field: [2000, 0], areas: [2, 1]}\n"
      "flows: [{type: udp, from: m0, to: m1, rate: 2Mbps},\n"
      "  {type: udp, from: m2, to: m3, rate: 2Mbps, start: 1s}]");
  const RecordedRun run = record_run(scenario, partition_by_labels(scenario), {});
  const RecordedRun exact = record_sequential(scenario);
  CHECK(run.unconverged_intervals == 0);
  for (const std::size_t flow : {0, 1}) {
    CHECK(run.flows[flow].received_packets == within(0.05, exact.flows[flow].received_packets));
  }
}

TEST_CASE("a run with radios resumes from a checkpoint as if it had not stopped") {
  struct Stop {};
  const Scenario mixed = radio_scenario(kRadiosBehindGateway);
  Scenario roaming = roaming_scenario(8, "type: udp, interval: 100ms");
  roaming.duration = 12s;
  for (const auto& [scenario, mode] :
       {std::pair(mixed, Mode::kSequential), std::pair(mixed, Mode::kConservative),
        std::pair(mixed, Mode::kFederated), std::pair(roaming, Mode::kFederated)}) {
    SavedRun saved{
        scenario,
        mode == Mode::kFederated ? partition_by_labels(scenario) : with_whole_field(scenario),
        {.mode = mode},
        2500ms};
    CHECK_THROWS_AS(saved.go_on([](const Checkpointer& checkpoints) {
      if (checkpoints.next_time() > 6s) {
        throw Stop{};
      }
    }),
                    Stop);
    check_same_run(saved.go_on(), saved.undisturbed());
  }
}

}  // namespace
}  // namespace fedsim::testing
