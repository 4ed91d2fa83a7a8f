#include "domain_sim/engine/regions.hpp"

#include <doctest/doctest.h>

#include <limits>

#include "domain_sim/slice/slice_builder.hpp"
#include "domain_sim/worker/saved_state.hpp"
#include "tests/coordinator/modes/mode_runs.hpp"

namespace fedsim::testing {
namespace {

constexpr Time kIslandDelay = 70ms;

/// Busy networks in a row, each with TCP and UDP to the next. `halves` gets a domain per node.
Scenario busy_islands(std::uint64_t seed, std::size_t count, std::vector<std::size_t>& halves) {
  RandomStream random(seed, 0, Purpose::kTest);
  Scenario all = unlinked_nodes(0);
  all.duration = 600ms;
  for (std::size_t number = 0, previous = 0; number < count; ++number) {
    const Scenario island = busy_random_scenario(random, all.duration);
    const std::size_t first = all.nodes.size();
    for (std::size_t node = 0; node < island.nodes.size(); ++node) {
      all.nodes.push_back({.name = "n" + std::to_string(first + node)});
      halves.push_back(2 * number / count);
    }
    for (const LinkSpec& link : island.links) {
      link_nodes(all, first + index(link.a), first + index(link.b)).properties = link.properties;
    }
    for (const FlowSpec& flow : island.flows) {
      send_between(all, first + index(flow.from), first + index(flow.to)) = flow.traffic;
    }
    if (number > 0) {
      link_nodes(all, previous, first, kIslandDelay);
      // Each end also serves the island's other link, so what happens there travels on.
      send_stream(all, previous + 1, first + 1);
      send_stream(all, first + 1, previous + 1);
      send_stream(all, previous + random.below(6), first + random.below(6));
      send_datagrams(all, first + random.below(6), previous + random.below(6), 2ms);
    }
    previous = first;
  }
  return all;
}

Engine engine_for(const Scenario& scenario) {
  Engine engine(whole_network(scenario, compute_routes(scenario)));
  engine.set_horizon(scenario.duration);
  return engine;
}

Tally in_order_of_time(const Scenario& scenario) {
  Engine engine = engine_for(scenario);
  engine.run(scenario.duration, std::numeric_limits<std::uint64_t>::max());
  return engine.drain();
}

}  // namespace

TEST_CASE("regions that take turns count what the order of time counts, even if often stopped") {
  for (std::uint64_t seed = 0; seed < 3; ++seed) {
    std::vector<std::size_t> halves;
    const Scenario scenario = busy_islands(seed, 250, halves);
    Engine engine = engine_for(scenario);
    const Regions regions = find_regions(engine.network()).value_or(Regions{});
    CHECK(regions.count > 2);
    CHECK(regions.lookahead >= kIslandDelay);
    CHECK(regions.lookahead < 2 * kIslandDelay);

    int stops = 0;
    for (; !engine.run_while(scenario.duration, [seed] { return seed == 0; }); ++stops) {
      CHECK(engine.clock() <= engine.next_time());
      engine = restore_engine(save_engine(engine));
    }
    CHECK((stops > 3) == (seed > 0));
    const Tally tally = engine.drain();
    const Tally expected = in_order_of_time(scenario);
    CHECK(tally.flows == expected.flows);
    CHECK(tally.links == expected.links);
    CHECK(tally.transfers.size() == expected.transfers.size());
  }
}

TEST_CASE("the conservative mode is exact when its domains have regions") {
  std::vector<std::size_t> halves;
  Scenario scenario = busy_islands(7, 500, halves);
  scenario.series = 250ms;
  const RecordedRun run =
      record_run(scenario, partition_by_node(halves), {.mode = Mode::kConservative});
  CHECK(run.flows == in_order_of_time(scenario).flows);
  check_same_results(run, record_sequential(scenario));
}

TEST_CASE("a network that all flows cross at one link has no regions") {
  Scenario scenario = line_of({{}, {}}, 1s);
  for (std::size_t flow = 0; flow < Regions::kCachedSteps; ++flow) {
    send_between(scenario, 0, 2);
  }
  const Engine engine = engine_for(scenario);
  CHECK(engine.network().steps.size() > 2 * Regions::kCachedSteps);
  CHECK(!find_regions(engine.network()));
}

}  // namespace fedsim::testing
