#include "coordinator/partition/load/load_forecast.hpp"

#include <doctest/doctest.h>

#include "coordinator/partition/label_partition.hpp"
#include "coordinator/partition/load/profiling_run.hpp"
#include "coordinator/runtime/modes/simulate.hpp"
#include "tests/support/network_builder.hpp"

namespace fedsim::testing {
namespace {

void check_against_real_run(const Scenario& scenario, const NetworkLoad& load, double tolerance) {
  RunObserver nobody;
  const RunResult real = simulate(scenario, compute_routes(scenario), partition_by_labels(scenario),
                                  {.mode = Mode::kSequential}, nobody);
  for (std::size_t arc = 0; arc < real.arcs.size(); ++arc) {
    CAPTURE(arc);
    CHECK(load.packets[arc].total() ==
          doctest::Approx(static_cast<double>(real.arcs[arc].sent_packets))
              .epsilon(tolerance)
              .scale(20));
  }
}

TEST_CASE("the forecast knows which clients will draw the large transfers") {
  Scenario scenario = unlinked_nodes(21);
  for (std::size_t client = 1; client <= 20; ++client) {
    link_nodes(scenario, 0, client);
    Traffic& traffic = send_between(scenario, client, 0);
    traffic.interval = 3s;
    traffic.stop = 9s;
    traffic.profile = std::make_shared<FlowProfile>(
        FlowProfile{.type = client % 2 == 0 ? FlowType::kWeb : FlowType::kTransfers,
                    .sizes = {{{1e4, 0}, {5e4, 0.8}, {2e6, 1}}}});
  }
  const Routes routes = compute_routes(scenario);
  check_against_real_run(scenario, LoadForecast(scenario, routes).load(), 0.15);
}

TEST_CASE("the profiling run sees losses that the forecast does not") {
  Scenario scenario = unlinked_nodes(3);
  link_nodes(scenario, 0, 1).properties.loss = 0.5;
  link_nodes(scenario, 1, 2);
  send_between(scenario, 0, 2).interval = 20us;
  const Routes routes = compute_routes(scenario);
  const LoadForecast forecast(scenario, routes);
  CHECK(forecast.load().packets[2].total() == doctest::Approx(500'000));
  check_against_real_run(scenario, load_from_profiling_run(scenario, routes, forecast), 0.03);
}

}  // namespace
}  // namespace fedsim::testing
