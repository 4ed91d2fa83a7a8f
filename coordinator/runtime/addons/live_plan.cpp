#include "coordinator/runtime/addons/live_plan.hpp"

#include <fmt/core.h>

#include "common/process/shell_words.hpp"
#include "common/text/printable.hpp"
#include "coordinator/store/result_format.hpp"
#include "domain_sim/addons/live/programs/executable.hpp"
#include "scenarios/model/node_address.hpp"
#include "scenarios/model/routing/routing_spec.hpp"

namespace fedsim {

void fit_to_programs(const Scenario& scenario, RunRequest& request, const Messages& messages) {
  if (scenario.programs.empty()) {
    return;
  }
  RunOptions& options = request.options;
  if (std::exchange(request.automatic_mode, false)) {
    options.mode = options.cluster ? Mode::kConservative : Mode::kSequential;
    messages.note(fmt::format("auto chose {}: the scenario has live programs",
                              kModeNames[index(options.mode)]));
  }
  if (options.mode == Mode::kFederated) {
    throw InputError(
        scenario.programs.front().place, 0,
        fmt::format("live programs cannot be rolled back, so the federated mode cannot run them. "
                    "Record them with --mode sequential or --mode conservative; the result's {} "
                    "then replays their traffic in any mode",
                    kReplayFile));
  }
  if (request.checkpoint_every || request.resumes) {
    throw InputError(
        "live programs cannot be saved, so --checkpoint-every and --resume do not work with them");
  }
  if (options.mode == Mode::kConservative && options.repartition_every) {
    throw InputError("--repartition-every cannot move live programs; leave it out");
  }
  // On a cluster, each host looks for itself.
  if (!options.cluster || options.mode == Mode::kSequential) {
    std::ranges::for_each(scenario.programs, require_executable);
  }
}

void describe_programs(const Scenario& scenario, const Messages& messages) {
  for (const ProgramSpec& program : scenario.programs) {
    if (!find_executable(program)) {
      Messages::warn(fmt::format("{}: this machine has no executable file '{}'", program.place,
                                 printable(program.command.front())));
    }
    messages.note(fmt::format("on '{}', a run starts: {}",
                              printable(scenario.nodes[index(program.host)].name),
                              shell_command(program.command)));
  }
}

std::shared_ptr<const LiveSetup> make_live_setup(const Scenario& scenario,
                                                 std::span<const DomainId> domain_of_node) {
  if (scenario.programs.empty()) {
    return nullptr;
  }
  const auto date = std::chrono::system_clock::now().time_since_epoch();
  LiveSetup setup{.programs = scenario.programs,
                  .first_flow = id_at<FlowId>(scenario.own_flow_count()),
                  .duration = scenario.duration,
                  .time_ratio = scenario.time_ratio,
                  .start_date_ns = std::chrono::nanoseconds(date).count()};
  const bool has_bgp = scenario.routing && scenario.routing->has_bgp();
  for (std::size_t node = 0; node < scenario.nodes.size(); ++node) {
    setup.hosts.push_back({scenario.nodes[node].name,
                           has_bgp ? scenario.routing->routers[node]->router_id
                                   : made_up_address(id_at<NodeId>(node)),
                           scenario.nodes[node].speed,
                           domain_of_node.empty() ? DomainId{} : domain_of_node[node]});
  }
  for (std::size_t at = scenario.own_flow_count(); at < scenario.flows.size(); ++at) {
    const FlowSpec& flow = scenario.flows[at];
    setup.flow_ends.emplace_back(flow.from, flow.to);
    if (has_bgp) {
      setup.hosts[index(flow.to)].address = scenario.routing->flow_addresses[at].to;
    }
  }
  return std::make_shared<const LiveSetup>(std::move(setup));
}

}  // namespace fedsim
