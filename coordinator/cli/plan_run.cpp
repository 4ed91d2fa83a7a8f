#include "coordinator/cli/plan_run.hpp"

#include "coordinator/modes/auto_mode.hpp"

namespace fedsim {

RunPlan plan_run(const Scenario& scenario, const Routes& routes, RunRequest request,
                 const Messages& messages) {
  if (request.automatic_mode) {
    RunPlan plan = choose_mode(scenario, routes, request.partition, request.options);
    // Even --quiet must not hide that the answer will be approximate.
    if (plan.options.mode == Mode::kFederated && messages.quiet()) {
      Messages::warn(plan.reason);
    }
    messages.note(plan.reason);
    return plan;
  }
  RunPlan plan{.options = request.options};
  if (plan.options.mode == Mode::kSequential) {
    return plan;
  }
  request.partition.federated = plan.options.mode == Mode::kFederated;
  plan.partition = make_partition(scenario, routes, request.partition);
  plan.partition_method = partition_method_name(request.partition);
  if (plan.partition.domain_count() == 1 && !request.partition.domains) {
    messages.note("the network is one domain, so nothing runs in parallel; --domains N cuts it");
  }
  return plan;
}

}  // namespace fedsim
