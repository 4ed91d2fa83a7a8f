#include "coordinator/runtime/modes/simulate.hpp"

#include "common/errors/errors.hpp"
#include "coordinator/runtime/checkpoint/checkpointer.hpp"
#include "coordinator/runtime/modes/conservative/conservative.hpp"
#include "coordinator/runtime/modes/federated/federated.hpp"
#include "coordinator/runtime/modes/sequential.hpp"

namespace fedsim {

namespace {

RunResult run_in_mode(const RunContext& run) {
  if (run.options.mode == Mode::kFederated) {
    return run_federated(run);
  }
  RunResult result =
      run.options.mode == Mode::kSequential ? run_sequential(run) : run_conservative(run);
  result.intervals = result.iterations = 1;
  run.observer.accepted({.end = run.scenario.duration});
  return result;
}

}  // namespace

RunResult simulate(const Scenario& scenario, const Routes& routes, const Partition& partition,
                   const RunOptions& options, RunObserver& observer, WarmUp* warm_up) {
  if (warm_up != nullptr && !scenario.programs.empty()) {
    throw InputError("live programs cannot be saved, so their runs cannot fork from a warm-up");
  }
  const auto attempt = [&](RunObserver& listener) {
    return run_in_mode({scenario, routes, partition, options, listener, warm_up});
  };
  return options.checkpoints ? options.checkpoints->supervise(observer, attempt)
                             : attempt(observer);
}

}  // namespace fedsim
