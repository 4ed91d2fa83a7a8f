#include "coordinator/runtime/modes/auto_mode.hpp"

#include <doctest/doctest.h>

#include "common/errors/errors.hpp"
#include "tests/coordinator/modes/mode_runs.hpp"

namespace fedsim::testing {
namespace {

Scenario two_busy_halves(Time border_delay) {
  Scenario scenario = line_of({{}, {.delay = border_delay}, {}}, 1s);
  for (std::size_t node = 0; node < 4; ++node) {
    scenario.nodes[node].domain = node < 2 ? "west" : "east";
    send_datagrams(scenario, node, node ^ 1U, 100us);
  }
  send_datagrams(scenario, 0, 3, 10ms);
  return scenario;
}

}  // namespace

// Which mode wins depends on the machine, so these check only what must hold on any.
TEST_CASE("the automatic mode gives a plan that runs, and says whether it is exact") {
  for (const Time border_delay : {0us, 1us, 10'000us}) {
    for (const Time duration : {1s, 100'000s}) {
      Scenario scenario = two_busy_halves(border_delay);
      scenario.duration = duration;
      const RunPlan plan = choose_mode(scenario, compute_routes(scenario), {}, {});
      CAPTURE(plan.reason);
      CHECK(plan.reason.starts_with("auto chose " +
                                    std::string(kModeNames[index(plan.options.mode)])));
      CHECK((plan.reason.find("approximate") != std::string::npos) ==
            (plan.options.mode == Mode::kFederated));
      CHECK(plan.reason.find('\n') == std::string::npos);

      scenario.duration = 100ms;
      CHECK(record_run(scenario, plan.partition, plan.options).flows[0].sent_packets == 1000);
    }
  }
}

TEST_CASE("the automatic mode refuses more domains than nodes, even for a short run") {
  const Scenario scenario = two_busy_halves(1ms);
  CHECK_THROWS_AS(
      static_cast<void>(choose_mode(scenario, compute_routes(scenario), {.domains = 5}, {})),
      InputError);
}

}  // namespace fedsim::testing
