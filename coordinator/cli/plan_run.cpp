#include "coordinator/cli/plan_run.hpp"

#include <fmt/core.h>

#include "common/process/usage.hpp"
#include "coordinator/modes/auto_mode.hpp"
#include "coordinator/modes/conservative/cut.hpp"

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
  if (plan.options.mode == Mode::kConservative) {
    require_lookahead(scenario, plan.partition);
    if (plan.options.workers == 0 && plan.partition.domain_count() > available_cores()) {
      messages.note(
          fmt::format("{} processes will share {} cores; --workers {} is usually much faster",
                      plan.partition.domain_count(), available_cores(), available_cores()));
    }
  }
  return plan;
}

}  // namespace fedsim
