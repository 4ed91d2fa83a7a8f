#include "coordinator/experiment/routing_summary.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <map>

#include "common/text/printable.hpp"
#include "coordinator/store/result_format.hpp"

namespace fedsim {
namespace {

constexpr std::size_t kMostRoutingWarnings = 3;  // Of each kind.
constexpr std::size_t kMostRoutersNamed = 8;

std::string router_in_message(const Scenario& scenario, NodeId router) {
  return printable(scenario.nodes[index(router)].name);
}

std::string routers_in_message(const Scenario& scenario, const std::vector<NodeId>& routers) {
  std::string text;
  const std::size_t named = std::min(routers.size(), kMostRoutersNamed);
  for (std::size_t i = 0; i < named; ++i) {
    text += i == 0 ? "" : (i + 1 == routers.size() ? " and " : ", ");
    text += router_in_message(scenario, routers[i]);
  }
  return named < routers.size() ? fmt::format("{} and {} more", text, routers.size() - named)
                                : text;
}

std::string routing_ending(const std::vector<RoutingPhase>& phases) {
  const RoutingPhase& last = phases.back();
  if (const auto time = last.convergence_time()) {
    return fmt::format("settled {:g} s after the {}", to_seconds(*time),
                       phases.size() == 1 ? "start" : "last event");
  }
  return last.disputes.empty() ? "still busy at the end" : "oscillating at the end";
}

void warn_of_disputes(const Scenario& scenario, const std::vector<RoutingPhase>& phases,
                      const std::string& file) {
  std::map<Prefix, std::pair<const Dispute*, Time>> latest;
  for (const RoutingPhase& phase : phases) {
    for (const Dispute& dispute : phase.disputes) {
      latest[dispute.prefix] = {&dispute, phase.end};
    }
  }
  std::size_t warnings = 0;
  for (const auto& [prefix, sighting] : latest) {
    if (warnings++ == kMostRoutingWarnings) {
      Messages::warn(fmt::format("{} prefixes in all are in dispute; see {}", latest.size(), file));
      return;
    }
    Messages::warn(fmt::format(
        "policy dispute over {}: {} were still oscillating between routes at {:g} s; see {}",
        format_prefix(prefix), routers_in_message(scenario, sighting.first->routers),
        to_seconds(sighting.second), file));
  }
}

void warn_of_refusals(const Scenario& scenario, const std::vector<RefusedSession>& sessions,
                      const std::string& file) {
  std::size_t warnings = 0;
  for (const auto& [router, peering] : sessions) {
    if (warnings++ == kMostRoutingWarnings) {
      Messages::warn(fmt::format("{} sessions in all were refused for a wrong AS; see {}",
                                 sessions.size(), file));
      return;
    }
    Messages::warn(fmt::format(
        "{} has no session with {} because of a wrong AS: it expects AS {} at {}; see {}",
        router_in_message(scenario, router), router_in_message(scenario, peering.peer),
        peering.remote_as, format_address(peering.address), file));
  }
}

}  // namespace

void summarise_routing(const Scenario& scenario, const RoutingOutcome& outcome,
                       const std::filesystem::path& subfolder, const Messages& messages) {
  RoutingActivity total;
  for (const RoutingPhase& phase : outcome.phases) {
    total += phase.activity;
  }
  messages.say(fmt::format("  BGP: sessions up {}, resets {}, updates {}, best routes {}; {}",
                           total.sessions_up, total.session_resets, total.updates,
                           outcome.final_routes, routing_ending(outcome.phases)));
  warn_of_disputes(scenario, outcome.phases, subfolder / kConvergenceFile);
  warn_of_refusals(scenario, outcome.refused_sessions, subfolder / kSessionsFile);
}

}  // namespace fedsim
