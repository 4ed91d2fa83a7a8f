#include <iostream>

#include "coordinator/cli/audit_option.hpp"
#include "coordinator/cli/commands.hpp"
#include "coordinator/experiment/experiment.hpp"
#include "coordinator/experiment/plan_run.hpp"
#include "coordinator/runtime/launch/placement/domain_graph.hpp"
#include "coordinator/runtime/launch/run_placement.hpp"

namespace fedsim {
namespace {

void show_placement(const Arguments& arguments) {
  const Messages messages(arguments.has("quiet"));
  const RunRequest request = read_run_request(arguments);
  if (request.automatic_mode && request.options.cluster) {
    throw InputError("--dry-run starts no host, but --mode auto would time them; name a mode");
  }
  const Scenario scenario = read_scenario_operand(arguments, messages).scenario;
  const Routes routes = compute_routes(scenario);
  const RunPlan plan = plan_run(scenario, routes, request, messages);
  if (plan.options.mode == Mode::kSequential) {
    messages.say("The sequential mode runs in this process, so there is nothing to place");
    return;
  }
  const auto& graph = plan.options.domain_graph;
  messages.say(preview_placement(
      plan,
      graph ? *graph
            : make_domain_graph(scenario, routes, plan.partition, request.partition.profile),
      std::cout));
}

}  // namespace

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
                  {{"out", "DIR", "the result folder; only an earlier result is replaced"},
                   {"dry-run", "", "print where each domain would run, and start nothing"}}}},
      .examples = {"fedsim run campus.yaml --out results",
                   "fedsim run backbone.graphml --domains 4 --precision 2% --out results",
                   "fedsim run campus.yaml --mode conservative --series 100ms --out results",
                   "fedsim run ring.yaml --hosts hosts.txt --out results"},
      .action = [](const Arguments& arguments) {
        if (arguments.has("dry-run")) {
          show_placement(arguments);
          return;
        }
        Experiment experiment(arguments);
        const AuditOption audit(arguments, experiment.request(), experiment.scenario());
        if (!experiment.request().resumes || !experiment.is_finished()) {
          experiment.perform(experiment.request(), "");
          experiment.publish();
        }
        audit.perform(experiment.messages());
      }};
  add_simulation_options(command);
  command.groups.push_back(
      {"Checkpoints",
       {{"checkpoint-every", "T",
         "save the run this often in simulated time, and on SIGTERM or Ctrl-C; go back after a "
         "lost worker"},
        {"resume", "", "go on from the checkpoint in --out, if there is one"}}});
  command.groups.push_back(audit_options());
  return command;
}

}  // namespace fedsim
