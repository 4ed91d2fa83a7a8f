#include "coordinator/results/routing/routing_tables.hpp"

#include <algorithm>
#include <array>
#include <tuple>

namespace fedsim {
namespace {

constexpr std::string_view kRouteColumns =
    "prefix,as_path,next_hop,local_pref,med,origin,communities,large_communities";
constexpr std::string_view kSessionColumns = "time_s,router,neighbor,neighbor_address,";

std::string_view router_field(const Scenario& scenario, NodeId router) {
  return router == kNoNode ? std::string_view() : scenario.nodes[index(router)].name;
}

/// The values of kRouteColumns that follow the prefix; all are empty without a route.
auto attribute_fields(const PathAttributes* route) {
  constexpr std::array<std::string_view, 3> kOrigins{"igp", "egp", "incomplete"};
  const auto fields = [&] {
    return std::tuple(format_as_path(route->as_path), format_address(route->next_hop),
                      route->local_preference, route->med, kOrigins[index(route->origin)],
                      format_communities(route->communities),
                      format_communities(route->large_communities));
  };
  return route != nullptr ? fields() : decltype(fields()){};
}

/// The values of kSessionColumns.
auto session_fields(const Scenario& scenario, const SessionRecord& record) {
  return std::tuple(record.at, router_field(scenario, record.router),
                    router_field(scenario, record.peering.peer),
                    format_address(record.peering.address));
}

std::string_view session_cause_field(SessionChange::Cause cause) {
  using Cause = SessionChange::Cause;
  switch (cause) {
    case Cause::kEstablished:
      return "established";
    case Cause::kHoldTimer:
      return "hold_timer";
    case Cause::kLinkDown:
      return "link_down";
    case Cause::kConnectionLost:
      return "connection_lost";
    case Cause::kNotified:
      return "notified";
    case Cause::kCleared:
      return "cleared";
    case Cause::kReconfigured:
      return "reconfigured";
    case Cause::kRouterOff:
      return "router_off";
    case Cause::kWrongAs:
      return "wrong_as";
    case Cause::kBadOpen:
      return "bad_open";
    case Cause::kTooManyPrefixes:
      return "too_many_prefixes";
  }
  return {};
}

std::string disputes_field(const Scenario& scenario, const std::vector<Dispute>& disputes) {
  std::string text;
  for (const Dispute& dispute : disputes) {
    text += (text.empty() ? "" : "; ") + format_prefix(dispute.prefix) + ":";
    for (const NodeId router : dispute.routers) {
      text.append(" ").append(router_field(scenario, router));
    }
  }
  return text;
}

}  // namespace

void write_routes_table(const Scenario& scenario, std::vector<FinalRoute> routes,
                        std::ostream& out) {
  std::sort(routes.begin(), routes.end(), [](const FinalRoute& a, const FinalRoute& b) {
    return std::pair(a.router, a.entry.prefix) < std::pair(b.router, b.entry.prefix);
  });
  CsvWriter table(out,
                  "router," + std::string(kRouteColumns) + ",weight,neighbor,neighbor_address");
  for (const auto& [router, entry] : routes) {
    std::tuple<std::string_view, std::string> neighbor;
    if (entry.neighbor != TableEntry::kOwn) {
      const NeighborConfig& end =
          scenario.routing->routers[index(router)]->neighbors[entry.neighbor];
      neighbor = {router_field(scenario, end.peer), format_address(end.address)};
    }
    table.joined_row(std::tuple(router_field(scenario, router), format_prefix(entry.prefix)),
                     attribute_fields(&*entry.attributes), std::tuple(entry.weight), neighbor);
  }
}

void write_convergence_table(const Scenario& scenario, const std::vector<RoutingPhase>& phases,
                             std::ostream& out) {
  constexpr std::array<std::string_view, 3> kVerdicts{"settled", "interrupted", "oscillating"};
  const auto time_of = [](std::uint64_t count, Time last) {
    return count > 0 ? std::optional(last) : std::nullopt;
  };
  CsvWriter table(out,
                  "time_s,event,verdict,convergence_s,last_change_s,last_update_s,updates,"
                  "announcements,withdrawals,route_changes,session_resets,sessions_up,disputes");
  for (const RoutingPhase& phase : phases) {
    const RoutingActivity& activity = phase.activity;
    table.row(phase.start, phase.events, kVerdicts[index(phase.verdict)], phase.convergence_time(),
              time_of(activity.route_changes, activity.last_change),
              time_of(activity.updates, activity.last_update), activity.updates,
              activity.announcements, activity.withdrawals, activity.route_changes,
              activity.session_resets, phase.sessions_up, disputes_field(scenario, phase.disputes));
  }
}

UpdatesTable::UpdatesTable(const Scenario& scenario, std::ostream& out)
    : scenario_(scenario),
      table_(out, std::string(kSessionColumns).append("kind,").append(kRouteColumns)) {}

void UpdatesTable::add(const SessionRecord& record, const UpdateMessage& update) {
  const auto session = session_fields(scenario_, record);
  for (const Prefix prefix : update.withdrawn) {
    table_.joined_row(session, std::tuple("withdraw", format_prefix(prefix)),
                      attribute_fields(nullptr));
  }
  if (!update.announced.empty()) {
    const auto attributes = attribute_fields(&*update.attributes);
    for (const Prefix prefix : update.announced) {
      table_.joined_row(session, std::tuple("announce", format_prefix(prefix)), attributes);
    }
  }
}

SessionsTable::SessionsTable(const Scenario& scenario, std::ostream& out)
    : scenario_(scenario), table_(out, std::string(kSessionColumns).append("change,cause")) {}

void SessionsTable::add(const SessionRecord& record, SessionTurn turn) {
  const std::string_view failure = turn.was_up ? "down" : "failed";
  table_.joined_row(session_fields(scenario_, record),
                    std::tuple(turn.is_up() ? "up" : failure, session_cause_field(turn.cause)));
}

}  // namespace fedsim
