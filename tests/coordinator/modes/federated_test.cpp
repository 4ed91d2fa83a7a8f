#include <doctest/doctest.h>
#include <cmath>

#include "tests/coordinator/modes/mode_runs.hpp"

namespace fedsim::testing {
namespace {

LinkProperties narrow_link(double rate = 8e6) {
  return {.rate = BitRate(rate), .delay = 5ms, .queue = {.limit = 50}};
}

/// Three links in a row, each overloaded by a flow of its own and those that cross several.
Scenario overloaded_row(Discipline discipline = Discipline::kDropTail) {
  Scenario scenario = line_of({narrow_link(), narrow_link(), narrow_link(6e6)}, 40s);
  for (LinkSpec& link : scenario.links) {
    link.properties.queue.discipline = discipline;
  }
  for (const auto& [from, to] : {std::pair(0, 3), {0, 2}, {1, 3}, {0, 1}, {1, 2}, {2, 3}}) {
    send_datagrams(scenario, from, to, 2400us, Arrivals::kPoisson);
  }
  return scenario;
}

/// The RMS of the flows' relative errors, in deliveries and in mean delay alike.
double rms_flow_error(const RunResult& run, const RunResult& exact) {
  double squares = 0;
  for (std::size_t flow = 0; flow < exact.flows.size(); ++flow) {
    squares +=
        std::pow(goodput_bps(run.flows[flow], 1s) / goodput_bps(exact.flows[flow], 1s) - 1, 2);
    squares += std::pow(mean_delay_s(run.flows[flow]) / mean_delay_s(exact.flows[flow]) - 1, 2);
  }
  return std::sqrt(squares / static_cast<double>(2 * exact.flows.size()));
}

/// Checks the flows from `first` to just before `end`, taken together.
void check_group_close(const RunResult& run, const RunResult& exact, std::size_t first,
                       std::size_t end) {
  CAPTURE(first);
  FlowCounters sum;
  FlowCounters exact_sum;
  for (std::size_t flow = first; flow < end; ++flow) {
    sum += run.flows[flow];
    exact_sum += exact.flows[flow];
  }
  CHECK(goodput_bps(sum, 1s) == within(0.03, goodput_bps(exact_sum, 1s)));
  CHECK(mean_delay_s(sum) == within(0.05, mean_delay_s(exact_sum)));
}

void check_converges_quickly(const RunResult& run) {
  CHECK(2 * run.iterations <= 5 * run.intervals);
  CHECK(20 * run.unconverged_intervals <= run.intervals);
}

/// Once all traffic has drained, nothing may be missing or have come twice.
void check_conserved(const Scenario& scenario, const RunResult& run) {
  std::vector<std::uint64_t> bytes(run.flows.size());
  std::vector<std::uint32_t> transfers(run.flows.size());
  for (const TransferRecord& transfer : run.transfers) {
    CHECK(transfer.end < kNever);
    CHECK(transfer.number == transfers[index(transfer.flow)]++);
    bytes[index(transfer.flow)] += transfer.bytes + transfer.response_bytes;
  }
  for (std::size_t flow = 0; flow < run.flows.size(); ++flow) {
    CAPTURE(flow);
    const FlowCounters& counters = run.flows[flow];
    const Traffic& traffic = scenario.flows[flow].traffic;
    CHECK(counters.sent_packets == counters.received_packets + counters.lost_packets);
    if (!traffic.uses_tcp()) {
      CHECK(counters.received_bytes == counters.received_packets * traffic.bytes);
    } else if (traffic.bytes > 0) {
      CHECK(counters.received_bytes == bytes[flow]);
    }
  }
}

}  // namespace

TEST_CASE("one federated domain gives the sequential results") {
  RandomStream random(1, 0, Purpose::kTest);
  const Scenario scenario = busy_random_scenario(random, 2s);
  const Partition whole = partition_by_node(std::vector<std::size_t>(scenario.nodes.size()));
  check_same_results(record_run(scenario, whole, {}), record_sequential(scenario));
}

TEST_CASE("a federation is close to sequential on overloaded links in a row") {
  for (const Discipline discipline : {Discipline::kDropTail, Discipline::kRed}) {
    const Scenario scenario = overloaded_row(discipline);
    const RecordedRun exact = record_sequential(scenario);
    // In the second partition, paths leave a domain and come back.
    for (const Partition& partition :
         {partition_by_node({0, 1, 2, 2}), partition_by_node({0, 1, 0, 1})}) {
      for (const bool shadows : {true, false}) {
        CAPTURE(index(discipline));
        CAPTURE(partition.domain_count());
        CAPTURE(shadows);
        const RecordedRun run = record_run(scenario, partition, {.shadows = shadows});
        CHECK((run.workers[1].shadows > 0) == shadows);
        check_converges_quickly(run);
        for (const std::size_t arc : {0, 2, 4}) {
          REQUIRE(exact.arcs[arc].dropped_packets > exact.arcs[arc].sent_packets / 10);
          CHECK(utilization(run.arcs[arc], 40s) == within(0.01, utilization(exact.arcs[arc], 40s)));
          CHECK(mean_wait_s(run.arcs[arc]) == within(0.03, mean_wait_s(exact.arcs[arc])));
        }
        // A full drop-tail queue favours the evenly spaced packets of the link before it. Only a
        // shadow spaces them so, and without one the flows' shares are not close.
        if (shadows || discipline == Discipline::kRed) {
          CHECK(rms_flow_error(run, exact) < 0.02);
        }
      }
    }
  }
}

TEST_CASE("a tighter precision gives no larger error") {
  const Scenario scenario = overloaded_row();
  const RecordedRun exact = record_sequential(scenario);
  for (const bool shadows : {true, false}) {
    CAPTURE(shadows);
    const auto error_at = [&](double precision) {
      return rms_flow_error(record_run(scenario, partition_by_node({0, 1, 2, 2}),
                                       {.precision = precision, .shadows = shadows}),
                            exact);
    };
    CHECK(error_at(0.01) <= error_at(0.3));
  }
}

TEST_CASE("a federation is close to sequential on a TCP dumbbell") {
  // Senders at nodes 0 and 4, the bottleneck from 1 to 2, and receivers at 3.
  Scenario scenario = line_of({{}, narrow_link(20e6), {}}, 60s);
  scenario.start_jitter = 500ms;
  scenario.nodes.push_back({.name = "n4"});
  link_nodes(scenario, 4, 1, 10ms);
  for (std::size_t flow = 0; flow < 8; ++flow) {
    send_stream(scenario, flow < 4 ? 0 : 4, 3);
  }
  const RecordedRun exact = record_sequential(scenario);
  for (const bool shadows : {true, false}) {
    CAPTURE(shadows);
    const RecordedRun run =
        record_run(scenario, partition_by_node({0, 1, 2, 2, 3}), {.shadows = shadows});
    check_group_close(run, exact, 0, 8);
    check_converges_quickly(run);
    for (const std::size_t arc : {0, 2, 4}) {
      CHECK(utilization(run.arcs[arc], 60s) ==
            within(arc == 0 ? 0.15 : 0.03, utilization(exact.arcs[arc], 60s)));
    }
  }
}

TEST_CASE("a federation follows a bottleneck that moves to another domain") {
  Scenario scenario = line_of({narrow_link(20e6), {}, narrow_link(20e6)}, 60s);
  scenario.start_jitter = 100ms;
  scenario.series = 10s;
  for (int flow = 0; flow < 6; ++flow) {
    send_stream(scenario, 0, 3);
  }
  send_datagrams(scenario, 0, 1, 800us, Arrivals::kPoisson).stop = 30s;
  send_datagrams(scenario, 2, 3, 600us, Arrivals::kPoisson).start = 30s;
  const RecordedRun exact = record_sequential(scenario);
  const RecordedRun run = record_run(scenario, partition_by_node({0, 0, 1, 1}), {});
  check_converges_quickly(run);
  for (const std::size_t period : {1, 4}) {
    CAPTURE(period);
    const std::size_t bottleneck = period == 1 ? 0 : 4;
    CHECK(run.series.at(period).arcs[bottleneck].dropped_packets > 0);
    CHECK(run.series.at(period).arcs[4 - bottleneck].dropped_packets == 0);
    check_group_close({.flows = run.series[period].flows}, {.flows = exact.series[period].flows}, 0,
                      6);
  }
}

TEST_CASE("on random networks, a federation conserves packets and completes every transfer") {
  for (std::uint64_t seed = 0; seed < 40; ++seed) {
    CAPTURE(seed);
    RandomStream random(seed, 0, Purpose::kTest);
    Scenario scenario = busy_random_scenario(random, 4s);
    scenario.duration = 400s;
    scenario.series = one_of<Time>(random, {0s, 1300ms});
    const Partition partition = scattered_partition(scenario, random);
    const RecordedRun run =
        record_run(scenario, partition, {.shadows = seed % 3 != 0, .workers = 1, .threads = 1});
    check_conserved(scenario, run);
    if (scenario.series > Time{}) {
      check_series(scenario, run);
    }
    const RecordedRun exact = record_sequential(scenario);
    check_conserved(scenario, exact);
    for (std::size_t flow = 0; flow < run.flows.size(); ++flow) {
      if (!scenario.flows[flow].traffic.uses_tcp()) {
        CHECK(run.flows[flow].sent_packets == exact.flows[flow].sent_packets);
      }
    }
  }
}

TEST_CASE("federated results do not depend on workers and threads") {
  for (std::uint64_t seed = 50; seed < 56; ++seed) {
    CAPTURE(seed);
    RandomStream random(seed, 0, Purpose::kTest);
    Scenario scenario = busy_random_scenario(random, 2s);
    scenario.series = 300ms;
    const Partition partition = scattered_partition(scenario, random);
    const RecordedRun first = record_run(scenario, partition, {.workers = 1, .threads = 1});
    for (const RunOptions& options :
         {RunOptions{.workers = 1, .threads = 3}, RunOptions{.workers = 2, .threads = 2},
          RunOptions{.worker_program = FEDSIM_BINARY}}) {
      const RecordedRun run = record_run(scenario, partition, options);
      check_same_results(run, first);
      CHECK(run.iterations == first.iterations);
    }
  }
}

TEST_CASE("in a long chain of overloaded links, a domain shadows only the nearest") {
  constexpr std::size_t kLinks = 100;
  Scenario scenario = line_of(std::vector(kLinks, narrow_link(1e6)), 1s);
  std::vector<std::size_t> domains{0};
  for (std::size_t node = 1; node <= kLinks; ++node) {
    domains.push_back(node);
    if (node > 1) {
      send_datagrams(scenario, node - 2, node, 10ms, Arrivals::kPoisson);
    }
  }
  const RecordedRun run = record_run(scenario, partition_by_node(domains), {.workers = 1});
  CHECK(std::ranges::max(run.workers, {}, &WorkerReport::shadows).shadows == 16);
  CHECK(run.shadow_limited_intervals > 0);
  CHECK(rms_flow_error(run, record_sequential(scenario)) < 0.05);
}

TEST_CASE("intervals that reach the iteration limit are reported") {
  const RecordedRun run = record_run(overloaded_row(), partition_by_node({0, 1, 2, 2}),
                                     {.interval = 3s, .max_iterations = 1, .shadows = false});
  CHECK(run.intervals == 14);
  CHECK(run.iterations == 14);
  REQUIRE(run.accepted.size() == 14);
  CHECK(run.accepted.back().start == 39s);
  CHECK(run.accepted.back().end == 40s);
  // The first attempt knows nothing of the other domains.
  CHECK_FALSE(run.accepted.front().converged);
  CHECK(run.accepted.front().residual > 1);
  CHECK(run.unconverged_intervals ==
        std::ranges::count(run.accepted, false, &IntervalRecord::converged));
}

}  // namespace fedsim::testing
