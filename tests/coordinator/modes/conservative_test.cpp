#include <doctest/doctest.h>
#include <unistd.h>

#include "tests/coordinator/modes/mode_runs.hpp"
#include "tests/support/refusal.hpp"

namespace fedsim::testing {
namespace {

/// Runs a random case in both exact modes, and returns the conservative run.
RecordedRun check_conservative_case(std::uint64_t seed, RunOptions options) {
  CAPTURE(seed);
  RandomStream random(seed, 0, Purpose::kTest);
  Scenario scenario = busy_random_scenario(random, 600ms);
  scenario.series = one_of<Time>(random, {0ms, 0ms, 10ms, 133ms});
  const Partition partition = scattered_partition(scenario, random);
  for (LinkSpec& link : scenario.links) {
    if (partition.domain_of(link.a) == partition.domain_of(link.b) && random.below(3) == 0) {
      link.properties.delay = Time{};
    }
  }
  options.mode = Mode::kConservative;
  options.workers = one_of(random, {0U, 1U, 6U, 2U, 3U});
  options.threads = one_of(random, {1U, 1U, 2U, 3U});
  RecordedRun run = record_run(scenario, partition, options);
  check_same_results(run, record_sequential(scenario));
  return run;
}

}  // namespace

TEST_CASE("the conservative mode gives the sequential results on any partition and workers") {
  for (std::uint64_t seed = 0; seed < 40; ++seed) {
    CHECK(check_conservative_case(seed, {}).windows > 1);
  }
}

TEST_CASE("the conservative mode stays exact while nodes move between domains") {
  int runs_with_moves = 0;
  std::uint64_t repartitions = 0;
  for (std::uint64_t seed = 100; seed < 150; ++seed) {
    const RecordedRun run = check_conservative_case(
        seed, {.repartition_every = seed % 2 == 0 ? 50ms : 77ms, .sync_cost = 10us});
    runs_with_moves += run.moved_nodes > 0 ? 1 : 0;
    repartitions += run.repartitions;
  }
  CHECK(runs_with_moves > 25);
  CHECK(repartitions > 75);
}

TEST_CASE("the conservative mode is exact across real processes") {
  for (std::uint64_t seed = 200; seed < 204; ++seed) {
    const RecordedRun run = check_conservative_case(
        seed, {.repartition_every = 100ms, .sync_cost = 10us, .worker_program = FEDSIM_BINARY});
    CHECK(run.workers.at(0).pid != getpid());
  }
}

TEST_CASE("windows skip the time in which nothing happens") {
  Scenario scenario = line_of({{.delay = 1us}}, 100s);
  send_datagrams(scenario, 0, 1, 1s);
  for (const unsigned workers : {1U, 2U}) {
    const RecordedRun run = record_run(scenario, partition_by_node({0, 1}),
                                       {.mode = Mode::kConservative, .workers = workers});
    CHECK(run.flows[0].received_packets == 100);
    CHECK(run.windows <= 200);
  }
}

TEST_CASE("workers in an idle cycle of short links skip its time too") {
  Scenario scenario = line_of({{.delay = 1us}, {.delay = 1us}, {.delay = 1us}}, 20s);
  link_nodes(scenario, 3, 0, 1us);
  for (std::size_t node = 0; node < 4; ++node) {
    send_datagrams(scenario, node, (node + 1) % 4, 1s).start = 100ms * node;
  }
  const RecordedRun run = record_run(scenario, partition_by_node({0, 1, 2, 3}),
                                     {.mode = Mode::kConservative, .workers = 4});
  check_same_results(run, record_sequential(scenario));
  for (const ProcessReport& process : run.processes) {
    CHECK(process.to_workers.messages < 100'000);  // There are 20 million lookaheads.
  }
}

TEST_CASE("a short border sets the windows of its two sides alone") {
  Scenario scenario = line_of({{.delay = 100ms}, {.delay = 100ms}, {.delay = 1us}}, 10s);
  send_datagrams(scenario, 0, 1, 1ms);
  send_datagrams(scenario, 1, 0, 1ms);
  send_datagrams(scenario, 1, 3, 500ms);
  for (const unsigned workers : {1U, 4U}) {
    const RecordedRun run = record_run(scenario, partition_by_node({0, 1, 2, 3}),
                                       {.mode = Mode::kConservative, .workers = workers});
    check_same_results(run, record_sequential(scenario));
    CHECK(run.windows < 400);  // One lookahead for all would take a window for each packet.
  }
}

TEST_CASE("the conservative mode takes one process unless it is given workers") {
  Scenario scenario = line_of({{}, {}}, 10ms);
  send_datagrams(scenario, 0, 2, 1ms);
  const Partition partition = partition_by_node({0, 1, 2});
  CHECK(record_run(scenario, partition, {.mode = Mode::kConservative}).processes.size() == 1);
  CHECK(record_run(scenario, partition, {.mode = Mode::kConservative, .workers = 3})
            .processes.size() == 3);
}

TEST_CASE("the conservative mode refuses to cut a link without delay") {
  Scenario scenario = line_of({{}, {.delay = 0s}}, 1s);
  send_datagrams(scenario, 0, 2, 1ms);
  check_refusal(
      [&] {
        return record_run(scenario, partition_by_node({0, 0, 1}), {.mode = Mode::kConservative});
      },
      "between 'n1' and 'n2' has zero delay");
}

}  // namespace fedsim::testing
