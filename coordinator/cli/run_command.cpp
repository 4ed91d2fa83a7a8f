#include "coordinator/cli/command.hpp"
#include "coordinator/cli/experiment.hpp"

namespace fedsim {

Command run_command() {
  Command command{
      .name = "run",
      .summary = "Simulate a scenario and write a result folder",
      .usages = {"SCENARIO --out DIR [options]"},
      .description =
          "A bare topology file also serves, with default traffic. The sequential and conservative "
          "modes are exact; the federated mode is approximate. A mode ignores the options of "
          "another.",
      .min_operands = 1,
      .max_operands = 1,
      .groups = {{"Options",
                  {{"out", "DIR", "the result folder; only an earlier result is replaced"}}}},
      .examples = {"fedsim run campus.yaml --out results",
                   "fedsim run backbone.graphml --domains 4 --precision 2% --out results",
                   "fedsim run campus.yaml --mode conservative --series 100ms --out results"},
      .action = [](const Arguments& arguments) {
        Experiment experiment(arguments);
        experiment.perform(experiment.request(), "");
        experiment.publish();
      }};
  add_simulation_options(command);
  return command;
}

}  // namespace fedsim
