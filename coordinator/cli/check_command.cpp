#include <fmt/core.h>

#include <algorithm>
#include <iostream>

#include "coordinator/cli/commands.hpp"
#include "coordinator/experiment/options/shared_options.hpp"
#include "coordinator/partition/label_partition.hpp"
#include "coordinator/runtime/addons/foreign_programs.hpp"
#include "coordinator/runtime/addons/live_plan.hpp"
#include "coordinator/store/result_json.hpp"
#include "scenarios/model/routing/routing_spec.hpp"

namespace fedsim {
namespace {

/// Those with two ends count once.
std::size_t count_bgp_sessions(const RoutingSpec& routing) {
  std::size_t sessions = 0;
  for (const auto& router : routing.routers) {
    sessions += std::ranges::count_if(router->neighbors, [](const NeighborConfig& neighbor) {
      return neighbor.is_replayed || (neighbor.peer != kNoNode && neighbor.dials);
    });
  }
  return sessions;
}

void check_scenario_operand(const Arguments& arguments) {
  const Messages messages(arguments.has("quiet"));
  const LoadedScenario input = read_scenario_operand(arguments, messages);
  const Scenario& scenario = input.scenario;
  std::ignore = compute_routes(scenario);  // Throws for a flow without a path.

  describe_foreign_programs(scenario, messages);
  describe_programs(scenario, messages);
  Json counts{{"nodes", scenario.nodes.size()},
              {"links", scenario.wire_count()},
              {"flows", scenario.own_flow_count()},
              {"domains", partition_by_labels(scenario).domain_count()}};
  if (!scenario.programs.empty()) {
    counts["programs"] = scenario.programs.size();
  }
  if (scenario.routing != nullptr) {
    if (scenario.routing->has_bgp()) {
      counts["sessions"] = count_bgp_sessions(*scenario.routing);
    }
    counts["events"] = scenario.routing->events.size();
  }
  if (arguments.has("json")) {
    Json json = versioned_json();
    json.update(counts);
    json["duration_s"] = to_seconds(scenario.duration);
    json["assumptions"] = input.assumptions;
    json["warnings"] = input.warnings;
    write_json(json, std::cout);
    return;
  }
  for (const auto& count : counts.items()) {
    std::cout << fmt::format("{:<8} {}\n", count.key(), count.value().dump());
  }
}

}  // namespace

Command check_command() {
  return {.name = "check",
          .summary = "Validate a scenario or topology, and count its parts",
          .usages = {"FILE [options]"},
          .description =
              "Says what was assumed where the file is silent. Nothing is simulated, and no "
              "program is started.",
          .min_operands = 1,
          .max_operands = 1,
          .groups = {{"Options", {{"json", "", "print JSON"}, quiet_option()}}, scenario_options()},
          .examples = {"fedsim check campus.yaml", "fedsim check backbone.graphml --json"},
          .action = check_scenario_operand};
}

}  // namespace fedsim
