#include <doctest/doctest.h>

#include "tests/coordinator/modes/mode_runs.hpp"

namespace fedsim::testing {

TEST_CASE("a time series adds up to the totals, and does not change them") {
  for (std::uint64_t seed = 0; seed < 30; ++seed) {
    CAPTURE(seed);
    RandomStream random(seed, 0, Purpose::kTest);
    Scenario scenario = busy_random_scenario(random, 1s);
    const RecordedRun plain = record_sequential(scenario);
    scenario.series = one_of<Time>(random, {1ms, 7ms, 300ms, 5s});
    RecordedRun sampled = record_sequential(scenario);
    check_series(scenario, sampled);
    sampled.series.clear();
    check_same_results(sampled, plain);
  }
}

TEST_CASE("another seed gives other results") {
  Scenario scenario = line_of({{}}, 1s);
  send_datagrams(scenario, 0, 1, 10us, Arrivals::kPoisson);
  const RecordedRun first = record_sequential(scenario);
  ++scenario.seed;
  CHECK(record_sequential(scenario).flows != first.flows);
}

TEST_CASE("every transfer is listed once, as unfinished unless its last byte arrived") {
  Scenario scenario = line_of({{.rate = BitRate(8e6), .delay = 10ms}, {.loss = 1}}, 1s);
  const TcpSpec at_once{.handshake = false};
  send_stream(scenario, 0, 1, {}, 50'000'000);               // Too long for the run.
  send_stream(scenario, 0, 1, {}, 50'000'000).stop = 100ms;  // Cut short.
  send_stream(scenario, 0, 2, {}, 1);                        // Never connects.
  send_stream(scenario, 1, 0, at_once, 960).start = 995ms;   // On its way.
  send_stream(scenario, 1, 0, at_once, 960).start = 985ms;   // There, but not yet acknowledged.
  const RecordedRun run = record_sequential(scenario);
  REQUIRE(run.transfers.size() == 5);
  for (std::size_t flow = 0; flow < 5; ++flow) {
    CHECK(index(run.transfers[flow].flow) == flow);
    CHECK((run.transfers[flow].end == kNever) == (flow < 4));
  }
}

}  // namespace fedsim::testing
