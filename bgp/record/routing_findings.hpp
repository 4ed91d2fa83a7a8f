#pragma once

#include <cstdint>
#include <map>
#include <vector>

#include "bgp/record/route_records.hpp"

namespace fedsim {

/// What all routers did from one event to the next.
struct RoutingActivity {
  std::uint64_t updates = 0;  // Messages that routers have worked on.
  std::uint64_t announcements = 0;
  std::uint64_t withdrawals = 0;
  std::uint64_t route_changes = 0;
  std::uint64_t session_resets = 0;
  Time last_update{};  // Zero if there was none.
  Time last_change{};

  // By how much these have grown; their sums from the start of the run are the numbers themselves.
  std::int64_t sessions_up = 0;
  std::int64_t busy_routers = 0;
  std::int64_t updates_under_way = 0;

  RoutingActivity& operator+=(const RoutingActivity& other);
  friend bool operator==(const RoutingActivity&, const RoutingActivity&) = default;
  void serialize(auto& archive) {
    archive(updates, announcements, withdrawals, route_changes, session_resets, last_update,
            last_change, sessions_up, busy_routers, updates_under_way);
  }
};

/// What routers did in a span of time. Each router's records are in order; those of different
/// routers are in no order.
struct RoutingFindings {
  /// By the time of the latest event before it, or zero.
  std::map<Time, RoutingActivity> activity;
  std::vector<ChangeRecord> changes;
  /// All of the logged and dumped routers, and the failures of the others.
  std::vector<SessionRecord> sessions;
  std::vector<TableView> views;
  std::vector<FinalRoute> final_routes;
  std::vector<RefusedSession> refused_sessions;

  /// Adds the findings of another domain, or of a later span.
  void add(RoutingFindings other);

  void serialize(auto& archive) {
    archive(activity, changes, sessions, views, final_routes, refused_sessions);
  }
};

}  // namespace fedsim
