#include "coordinator/results/routing/routing_tables.hpp"

#include <algorithm>
#include <array>
#include <optional>

namespace fedsim {

struct SessionEnds {
  const Scenario& scenario;
  const SessionRecord& record;
};

struct PrefixChange {
  std::string_view kind;
  Prefix prefix;
};

struct RouteOrNone {
  const PathAttributes* route = nullptr;
};

namespace {

std::string_view router_field(const Scenario& scenario, NodeId router) {
  return router == kNoNode ? std::string_view() : scenario.nodes[index(router)].name;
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

constexpr std::array<std::string_view, 3> kOriginFields{"igp", "egp", "incomplete"};

/// A column that is empty without a route.
template <class Value>
constexpr Column<RouteOrNone> route_column(std::string_view name, Value /*value*/) {
  return {name, [](const RouteOrNone& row) {
            return row.route != nullptr ? std::optional(Value{}(*row.route)) : std::nullopt;
          }};
}

constexpr std::array kRouteColumns{
    route_column("as_path", [](auto& route) { return format_as_path(route.as_path); }),
    route_column("next_hop", [](auto& route) { return format_address(route.next_hop); }),
    route_column("local_pref", [](auto& route) { return route.local_preference; }),
    route_column("med", [](auto& route) { return route.med; }),
    route_column("origin", [](auto& route) { return kOriginFields[index(route.origin)]; }),
    route_column("communities", [](auto& route) { return format_communities(route.communities); }),
    route_column("large_communities",
                 [](auto& route) { return format_communities(route.large_communities); }),
};

struct RoutedPrefix {
  std::string_view router;
  Prefix prefix;
};

constexpr auto kRoutedPrefixColumns = std::to_array<Column<RoutedPrefix>>({
    {"router", [](auto& row) { return row.router; }},
    {"prefix", [](auto& row) { return format_prefix(row.prefix); }},
});

struct LearntFrom {
  const Scenario& scenario;
  const TableEntry& entry;
  const NeighborConfig* neighbor = nullptr;  // Null for a router's own route.
};

constexpr auto kLearntFromColumns = std::to_array<Column<LearntFrom>>({
    {"weight", [](auto& row) { return row.entry.weight; }},
    {"neighbor",
     [](auto& row) {
       return router_field(row.scenario, row.neighbor != nullptr ? row.neighbor->peer : kNoNode);
     }},
    {"neighbor_address",
     [](auto& row) {
       return row.neighbor != nullptr ? format_address(row.neighbor->address) : "";
     }},
});

struct PhaseRow {
  const Scenario& scenario;
  const RoutingPhase& phase;
  const RoutingActivity& activity;
};

constexpr std::array<std::string_view, 3> kVerdictFields{"settled", "interrupted", "oscillating"};

std::optional<Time> time_of_last(std::uint64_t count, Time last) {
  return count > 0 ? std::optional(last) : std::nullopt;
}

constexpr auto kPhaseColumns = std::to_array<Column<PhaseRow>>({
    {"time_s", [](auto& row) { return row.phase.start; }},
    {"event", [](auto& row) { return row.phase.events; }},
    {"verdict", [](auto& row) { return kVerdictFields[index(row.phase.verdict)]; }},
    {"convergence_s", [](auto& row) { return row.phase.convergence_time(); }},
    {"last_change_s",
     [](auto& row) { return time_of_last(row.activity.route_changes, row.activity.last_change); }},
    {"last_update_s",
     [](auto& row) { return time_of_last(row.activity.updates, row.activity.last_update); }},
    {"updates", [](auto& row) { return row.activity.updates; }},
    {"announcements", [](auto& row) { return row.activity.announcements; }},
    {"withdrawals", [](auto& row) { return row.activity.withdrawals; }},
    {"route_changes", [](auto& row) { return row.activity.route_changes; }},
    {"session_resets", [](auto& row) { return row.activity.session_resets; }},
    {"sessions_up", [](auto& row) { return row.phase.sessions_up; }},
    {"disputes", [](auto& row) { return disputes_field(row.scenario, row.phase.disputes); }},
});

constexpr auto kSessionEndColumns = std::to_array<Column<SessionEnds>>({
    {"time_s", [](auto& row) { return row.record.at; }},
    {"router", [](auto& row) { return router_field(row.scenario, row.record.router); }},
    {"neighbor", [](auto& row) { return router_field(row.scenario, row.record.peering.peer); }},
    {"neighbor_address", [](auto& row) { return format_address(row.record.peering.address); }},
});

constexpr auto kPrefixChangeColumns = std::to_array<Column<PrefixChange>>({
    {"kind", [](auto& change) { return change.kind; }},
    {"prefix", [](auto& change) { return format_prefix(change.prefix); }},
});

constexpr auto kSessionTurnColumns = std::to_array<Column<SessionTurn>>({
    {"change", [](auto& turn) { return turn.is_up()  ? "up"
                                       : turn.was_up ? "down"
                                                     : "failed"; }},
    {"cause", [](auto& turn) { return session_cause_field(turn.cause); }},
});

}  // namespace

void write_routes_table(const Scenario& scenario, std::vector<FinalRoute> routes,
                        std::ostream& out) {
  std::sort(routes.begin(), routes.end(), [](const FinalRoute& a, const FinalRoute& b) {
    return std::pair(a.router, a.entry.prefix) < std::pair(b.router, b.entry.prefix);
  });
  CsvWriter<RoutedPrefix, RouteOrNone, LearntFrom> table(out, kRoutedPrefixColumns, kRouteColumns,
                                                         kLearntFromColumns);
  for (const auto& [router, entry] : routes) {
    const NeighborConfig* neighbor =
        entry.neighbor != TableEntry::kOwn
            ? &scenario.routing->routers[index(router)]->neighbors[entry.neighbor]
            : nullptr;
    table.add(RoutedPrefix{router_field(scenario, router), entry.prefix},
              RouteOrNone{&*entry.attributes}, LearntFrom{scenario, entry, neighbor});
  }
}

void write_convergence_table(const Scenario& scenario, const std::vector<RoutingPhase>& phases,
                             std::ostream& out) {
  CsvWriter<PhaseRow> table(out, kPhaseColumns);
  for (const RoutingPhase& phase : phases) {
    table.add(PhaseRow{scenario, phase, phase.activity});
  }
}

UpdatesTable::UpdatesTable(const Scenario& scenario, std::ostream& out)
    : scenario_(scenario), table_(out, kSessionEndColumns, kPrefixChangeColumns, kRouteColumns) {}

void UpdatesTable::add(const SessionRecord& record, const UpdateMessage& update) {
  table_.set(SessionEnds{scenario_, record});
  for (const Prefix prefix : update.withdrawn) {
    table_.add(PrefixChange{"withdraw", prefix}, RouteOrNone{});
  }
  if (!update.announced.empty()) {
    table_.set(RouteOrNone{&*update.attributes});
    for (const Prefix prefix : update.announced) {
      table_.add(PrefixChange{"announce", prefix});
    }
  }
}

SessionsTable::SessionsTable(const Scenario& scenario, std::ostream& out)
    : scenario_(scenario), table_(out, kSessionEndColumns, kSessionTurnColumns) {}

void SessionsTable::add(const SessionRecord& record, SessionTurn turn) {
  table_.add(SessionEnds{scenario_, record}, turn);
}

}  // namespace fedsim
