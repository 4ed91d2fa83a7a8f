#include "coordinator/results/compare/chaos_floor.hpp"

#include <doctest/doctest.h>

#include <algorithm>

#include "coordinator/results/compare/link_comparison.hpp"
#include "coordinator/results/compare/noise_floor.hpp"
#include "coordinator/results/compare/total_comparison.hpp"
#include "tests/support/network_builder.hpp"

namespace fedsim::testing {
namespace {

/// Flow 0 has a round trip of about 26 us, and flow 1 of 200 ms.
Scenario near_and_far_flows() {
  Scenario scenario = unlinked_nodes(3);
  link_nodes(scenario, 0, 1, 1us);
  link_nodes(scenario, 0, 2, 100ms);
  send_between(scenario, 0, 1, FlowType::kTcp);
  send_between(scenario, 0, 2);
  return scenario;
}

StoredRun run_that_delivers(double packets) {
  return {.flows = {{.received_packets = packets, .total_delay_s = packets / 10}}};
}

/// Its first link drops much. The second is the one in question.
StoredRun run_with_second_link(double drops, double wait_s) {
  StoredRun run = run_that_delivers(1000);
  run.links = {{1e5, 5000, 1, 0.02}, {}, {2000, drops, 0.1, wait_s}, {}};
  return run;
}

}  // namespace

TEST_CASE("a shift suits each flow's round trip and life, and keeps the start jitter") {
  Scenario scenario = near_and_far_flows();
  scenario.start_jitter = 300ms;
  const Routes routes = compute_routes(scenario);
  const auto shift_of = [&](std::size_t at, unsigned number) {
    Scenario shifted = scenario;
    shift_starts(shifted, routes, number);
    const auto flow = id_at<FlowId>(at);
    return shifted.traffic_of(flow).start - scenario.traffic_of(flow).start;
  };
  for (unsigned number = 0; number < kShiftedRuns; ++number) {
    CHECK(shift_of(0, number) > Time{});
    CHECK(shift_of(0, number) < 2us);
    CHECK(shift_of(1, number) > 2us);
    CHECK(shift_of(1, number) < 10ms);
    CHECK(shift_of(1, number) != shift_of(1, number + 1));
  }
  scenario.start_jitter = {};
  scenario.flows[1].traffic.stop = 10ms;
  CHECK(shift_of(1, 0) < 10us);
}

TEST_CASE("the noise floor's jitter suits the round trips of TCP and the run's length") {
  Scenario scenario = near_and_far_flows();
  const Routes routes = compute_routes(scenario);
  const auto jitter = [&] { return noise_floor_jitter(scenario, routes).value_or(Time{}); };
  CHECK(jitter() == 260us);
  scenario.duration = 10ms;
  CHECK(jitter() == 100us);
  scenario.start_jitter = 1ms;
  CHECK(jitter() == Time{});
}

TEST_CASE("an error may exceed its floor by more where few flows measure it") {
  CHECK(check_flow_error("delay", 0.04, 0.0, 100).passes());
  CHECK(check_flow_error("delay", 0.14, 0.1, 100).passes());
  CHECK_FALSE(check_flow_error("delay", 0.16, 0.1, 100).passes());
  CHECK(check_flow_error("delay", 0.16, 0.1, 4).passes());
  CHECK_FALSE(check_flow_error("delay", 0.06, std::nullopt, 4).passes());
}

TEST_CASE("a total may be off by its allowance, and by what exact runs spread over") {
  const auto passes = [](double trial, double shifted) {
    const std::vector runs{run_that_delivers(shifted), run_that_delivers(1000)};
    return compare_totals({run_that_delivers(1000), run_that_delivers(trial)}, {runs})
        .at(0)
        .bias.passes();
  };
  CHECK(passes(1005, 1000));
  CHECK_FALSE(passes(1030, 1000));
  CHECK(passes(1045, 1020));
  CHECK_FALSE(passes(955, 1020));
}

TEST_CASE("a queue that no exact run has is found among many drops, unless chaos makes such") {
  const Scenario scenario = near_and_far_flows();
  const StoredRun calm = run_with_second_link(0, 1e-6);
  const StoredRun phantom = run_with_second_link(40, 0.01);
  const auto failures = [](const LinkComparison& links) {
    return std::ranges::count(links.checks, false, &AccuracyCheck::passes);
  };
  std::vector shifted{calm, calm, calm};
  const LinkComparison links = compare_links(scenario, {calm, phantom}, {shifted});
  CHECK(failures(links) == 2);
  CHECK(links.misplaced_drops.error == 40.0 / 5000);
  CHECK(links.metrics.at(0).error.count == 2);
  CHECK(links.metrics.at(0).worst_name == "n0 to n2");
  CHECK(links.worst.at(0).link == 1);

  shifted[1] = run_with_second_link(25, 0.006);
  CHECK(failures(compare_links(scenario, {calm, phantom}, {shifted})) == 0);
}

}  // namespace fedsim::testing
