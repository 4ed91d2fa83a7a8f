#include "coordinator/cli/plan_run.hpp"

#include <fmt/core.h>

#include "common/process/usage.hpp"
#include "coordinator/launch/placement/domain_graph.hpp"
#include "coordinator/launch/placement/run_placement.hpp"
#include "coordinator/modes/auto_mode.hpp"
#include "coordinator/modes/conservative/cut.hpp"

namespace fedsim {
namespace {

RunPlan plan_mode(const Scenario& scenario, const Routes& routes, RunRequest request,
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
  }
  return plan;
}

void note_local_processes(const RunPlan& plan, const Messages& messages) {
  const std::size_t domains = plan.partition.domain_count();
  const unsigned cores = available_cores();
  if (domains > kMostLocalProcesses) {
    messages.note(fmt::format(
        "the {} domains are packed into a process for each of the {} cores; --workers sets another "
        "number",
        domains, cores));
  } else if (plan.options.mode == Mode::kConservative && domains > cores) {
    messages.note(
        fmt::format("{} processes will share {} cores; --workers {} is usually much faster",
                    domains, cores, cores));
  }
}

}  // namespace

RunPlan plan_run(const Scenario& scenario, const Routes& routes, const RunRequest& request,
                 const Messages& messages) {
  RunPlan plan = plan_mode(scenario, routes, request, messages);
  RunOptions& options = plan.options;
  if (options.mode == Mode::kSequential) {
    return plan;
  }
  if (!options.cluster && options.workers == 0) {
    note_local_processes(plan, messages);
  }
  // For a few local processes, working out the load would take longer than it saves.
  if (options.cluster || plan.partition.domain_count() > kMostLocalProcesses) {
    options.domain_graph = std::make_shared<WorkGraph>(
        make_domain_graph(scenario, routes, plan.partition, request.partition.profile));
  }
  return plan;
}

}  // namespace fedsim
