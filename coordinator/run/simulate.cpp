#include "coordinator/run/simulate.hpp"

#include "coordinator/modes/modes.hpp"

namespace fedsim {

RunResult simulate(const Scenario& scenario, const Routes& routes, const Partition& partition,
                   const RunOptions& options, RunObserver& observer) {
  const RunContext run{scenario, routes, partition, options, observer};
  if (options.mode == Mode::kFederated) {
    return run_federated(run);
  }
  RunResult result =
      options.mode == Mode::kSequential ? run_sequential(run) : run_conservative(run);
  result.intervals = result.iterations = 1;
  observer.accepted({.end = scenario.duration});
  return result;
}

}  // namespace fedsim
