#include "coordinator/experiment/plan_run.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "common/process/usage.hpp"
#include "coordinator/partition/label_partition.hpp"
#include "coordinator/partition/methods/cut_problem.hpp"
#include "coordinator/partition/radio_domains.hpp"
#include "coordinator/runtime/addons/foreign_programs.hpp"
#include "coordinator/runtime/addons/live_plan.hpp"
#include "coordinator/runtime/checkpoint/checkpointer.hpp"
#include "coordinator/runtime/checkpoint/warm_up.hpp"
#include "coordinator/runtime/launch/placement/domain_graph.hpp"
#include "coordinator/runtime/launch/run_placement.hpp"
#include "coordinator/runtime/modes/auto_mode.hpp"
#include "coordinator/runtime/modes/shared/cut.hpp"
#include "scenarios/radio/areas.hpp"

namespace fedsim {
namespace {

constexpr std::size_t kManyDomains = 256;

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

/// The exact answer does not depend on the cut, so a network without labels is cut for the cores.
void cut_for_cores(const Scenario& scenario, const RunOptions& options, PartitionRequest& request) {
  // With more parts than threads, one that waits for a neighbour can turn to another.
  constexpr std::size_t kPartsPerCore = 2;
  if (!is_open(request) || scenario.radio || !scenario.programs.empty() ||
      partition_by_labels(scenario).domain_count() > 1) {
    return;
  }
  const bool has_processes = options.cluster || options.workers > 1;
  std::size_t cores = options.threads > 0 ? options.threads : available_cores();
  if (has_processes) {
    cores = options.cluster ? expected_cores(options) : options.workers;
  }
  NodeGroups groups(scenario.nodes.size());
  if (request.keep_as_whole) {
    join_each_as(scenario, groups);
  }
  join_zero_delay_links(scenario, 1, groups);
  if (cores > 1 && groups.count() > 1) {
    request.domains = std::min(groups.count(), has_processes ? cores : kPartsPerCore * cores);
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
  if (plan.options.mode == Mode::kConservative) {
    cut_for_cores(scenario, plan.options, request.partition);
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

RunPlan repeat_choice(const RunPlan& earlier, const RunRequest& request) {
  RunPlan plan = earlier;
  plan.options = request.options;
  plan.options.mode = earlier.options.mode;
  if (request.automatic_mode) {
    plan.options.workers = automatic_workers(request.options);
  }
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

bool is_packed(const RunPlan& plan) {
  return plan.options.mode == Mode::kFederated && !plan.options.cluster &&
         plan.options.workers == 0 && plan.partition.domain_count() > most_local_processes();
}

/// Whether the run takes its plan from its checkpoint, since it might not come to the same again.
bool repeats_plan(const RunRequest& request, const Checkpointer* checkpoints) {
  const RunPlan* earlier = checkpoints != nullptr ? checkpoints->earlier_plan() : nullptr;
  if (earlier == nullptr || !fits_request(*earlier, request.partition)) {
    return false;
  }
  const bool is_cut_for_cores =
      earlier->options.mode == Mode::kConservative && is_open(request.partition);
  return request.automatic_mode || (request.options.mode == earlier->options.mode &&
                                    (is_cut_for_cores || checkpoints->is_rebuilding()));
}

}  // namespace

RunPlan plan_run(const Scenario& scenario, const Routes& routes, const RunRequest& request,
                 const Messages& messages, const Checkpointer* checkpoints) {
  RunPlan plan = repeats_plan(request, checkpoints)
                     ? repeat_choice(*checkpoints->earlier_plan(), request)
                     : plan_mode(scenario, routes, request, messages);
  RunOptions& options = plan.options;
  if (options.mode == Mode::kSequential) {
    return plan;
  }
  note_whole_field(scenario, plan.partition, messages);
  if (is_packed(plan)) {
    messages.note(fmt::format(
        "the {} domains are packed into a process for each of the {} cores; --workers sets another "
        "number",
        plan.partition.domain_count(), available_cores()));
  }
  // For a few domains, working out the load would take longer than it saves.
  const bool shares_processes =
      options.workers > 1 && options.workers < plan.partition.domain_count();
  if (options.cluster || is_packed(plan) ||
      (shares_processes && plan.partition.domain_count() > kManyDomains)) {
    options.domain_graph = std::make_shared<WorkGraph>(
        make_domain_graph(scenario, routes, plan.partition, request.partition.profile));
  }
  return plan;
}

}  // namespace fedsim
