#include "coordinator/experiment/plan_run.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "common/process/usage.hpp"
#include "coordinator/partition/label_partition.hpp"
#include "coordinator/partition/radio_domains.hpp"
#include "coordinator/runtime/addons/foreign_programs.hpp"
#include "coordinator/runtime/addons/live_plan.hpp"
#include "coordinator/runtime/checkpoint/warm_up.hpp"
#include "coordinator/runtime/launch/placement/domain_graph.hpp"
#include "coordinator/runtime/launch/run_placement.hpp"
#include "coordinator/runtime/modes/auto_mode.hpp"
#include "coordinator/runtime/modes/conservative/cut.hpp"
#include "scenarios/radio/areas.hpp"

namespace fedsim {
namespace {

/// An AS graph has a label for every router, and most routers have too little work for a domain.
void group_many_ases(const Scenario& scenario, PartitionRequest& request,
                     const Messages& messages) {
  constexpr std::size_t kMostAsDomains = 1024;
  constexpr unsigned kGroupsOfAses = 16;
  if (!scenario.routing || !request.method.empty() || partition_method_name(request) != "labels") {
    return;
  }
  const bool has_own_labels = std::ranges::any_of(
      scenario.nodes, [](const NodeSpec& node) { return !node.domain.empty(); });
  if (const std::size_t ases = partition_by_labels(scenario).domain_count();
      !has_own_labels && ases > kMostAsDomains) {
    request.domains = kGroupsOfAses;
    request.keep_as_whole = true;
    messages.note(
        fmt::format("the {} ASes are grouped into {} domains; --domains sets another number", ases,
                    kGroupsOfAses));
  }
}

RunPlan plan_mode(const Scenario& scenario, const Routes& routes, RunRequest request,
                  const Messages& messages) {
  fit_to_programs(scenario, request, messages);
  if (!scenario.foreign_domains.empty() && std::exchange(request.automatic_mode, false)) {
    request.options.mode = Mode::kFederated;
    messages.note("auto chose federated (approximate): no other mode runs other simulators");
  }
  if (request.automatic_mode || request.options.mode != Mode::kSequential) {
    require_foreign_support(scenario, request.options.mode,
                            request.checkpoint_every || request.resumes);
    group_many_ases(scenario, request.partition, messages);
  }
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
  if (const WarmUp* warm_up = request.warm_up) {
    require_lookahead(scenario, warm_up->partition);
    return {plan.options, warm_up->partition, warm_up->partition_method};
  }
  request.partition.federated = plan.options.mode == Mode::kFederated;
  plan.partition = make_partition(scenario, routes, request.partition);
  plan.partition_method = partition_method_name(request.partition);
  std::ignore = match_foreign_domains(scenario, plan.partition);
  if (plan.partition.domain_count() == 1 && !request.partition.domains && !scenario.radio) {
    messages.note("the network is one domain, so nothing runs in parallel; --domains N cuts it");
  }
  if (plan.options.mode == Mode::kConservative) {
    require_lookahead(scenario, plan.partition);
  }
  return plan;
}

bool fits_request(const RunPlan& plan, const PartitionRequest& request) {
  const std::size_t domains = plan.partition.domain_count();
  return plan.options.mode == Mode::kSequential ||
         (request.domains.value_or(domains) == domains &&
          (request.method.empty() || partition_method_name(request) == plan.partition_method));
}

RunPlan repeat_choice(const RunPlan& earlier, const RunOptions& options) {
  RunPlan plan = earlier;
  plan.options = options;
  plan.options.mode = earlier.options.mode;
  plan.options.workers = automatic_workers(options);
  return plan;
}

void note_whole_field(const Scenario& scenario, const Partition& partition,
                      const Messages& messages) {
  if (scenario.radio && domains_of_areas(scenario, partition).empty()) {
    messages.note(area_count(*scenario.radio) > 1
                      ? "the radio field stays whole in one domain; only the federated mode cuts "
                        "it, by its 'areas' and without --domains"
                      : "the radio field stays whole in one domain; 'radio.areas' cuts it in the "
                        "federated mode");
  }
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
                 const Messages& messages, const RunPlan* earlier) {
  const bool repeats =
      request.automatic_mode && earlier != nullptr && fits_request(*earlier, request.partition);
  RunPlan plan = repeats ? repeat_choice(*earlier, request.options)
                         : plan_mode(scenario, routes, request, messages);
  RunOptions& options = plan.options;
  if (options.mode == Mode::kSequential) {
    return plan;
  }
  note_whole_field(scenario, plan.partition, messages);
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
