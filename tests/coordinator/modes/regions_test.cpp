#include "coordinator/partition/regions.hpp"

#include <doctest/doctest.h>

#include <limits>

#include "domain_sim/engine/engine.hpp"
#include "domain_sim/slice/slice_builder.hpp"
#include "tests/coordinator/modes/mode_runs.hpp"

namespace fedsim::testing {
namespace {

constexpr Time kIslandDelay = 150ms;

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

Tally in_order_of_time(const Scenario& scenario) {
  Engine engine(whole_network(scenario, compute_routes(scenario)));
  engine.set_horizon(scenario.duration);
  engine.run(scenario.duration, std::numeric_limits<std::uint64_t>::max());
  return engine.drain();
}

Partition one_domain(const Scenario& scenario) {
  return partition_by_node(std::vector<std::size_t>(scenario.nodes.size()));
}

}  // namespace

TEST_CASE("regions that take turns count what the order of time counts, in both exact modes") {
  std::vector<std::size_t> halves;
  Scenario scenario = busy_islands(7, 600, halves);
  scenario.series = 250ms;
  const Routes routes = compute_routes(scenario);
  const Partition partition = partition_by_node(halves);
  CHECK(cut_into_regions(scenario, routes, one_domain(scenario)).parts.domain_count() > 8);
  const PartPlan plan = cut_into_regions(scenario, routes, partition);
  CHECK(plan.parts.domain_count() > 8);
  for (const LinkSpec& link : scenario.links) {
    REQUIRE(plan.domain_of_part[index(plan.parts.domain_of(link.a))] ==
            partition.domain_of(link.a));
    REQUIRE((plan.parts.domain_of(link.a) == plan.parts.domain_of(link.b) ||
             link.properties.delay == kIslandDelay));
  }

  const RecordedRun sequential = record_sequential(scenario);
  CHECK(sequential.flows == in_order_of_time(scenario).flows);
  for (const unsigned workers : {1U, 2U}) {
    const RecordedRun run =
        record_run(scenario, partition, {.mode = Mode::kConservative, .workers = workers});
    check_same_results(run, sequential);
    REQUIRE(run.workers.size() == 2);
    CHECK(run.workers[0].nodes == std::ranges::count(halves, 0));
  }
}

TEST_CASE("a network has no regions if its links are too short for a turn to pay") {
  std::vector<std::size_t> halves;
  Scenario scenario = busy_islands(7, 600, halves);
  for (LinkSpec& link : scenario.links) {
    link.properties.delay = 10us;
  }
  const PartPlan plan = cut_into_regions(scenario, compute_routes(scenario), one_domain(scenario));
  CHECK(plan.parts.domain_count() == 1);
}

}  // namespace fedsim::testing
