#include "bgp/record/routing_findings.hpp"

#include <algorithm>

#include "common/containers/append.hpp"

namespace fedsim {

RoutingActivity& RoutingActivity::operator+=(const RoutingActivity& other) {
  updates += other.updates;
  announcements += other.announcements;
  withdrawals += other.withdrawals;
  route_changes += other.route_changes;
  session_resets += other.session_resets;
  last_update = std::max(last_update, other.last_update);
  last_change = std::max(last_change, other.last_change);
  sessions_up += other.sessions_up;
  busy_routers += other.busy_routers;
  updates_under_way += other.updates_under_way;
  return *this;
}

void RoutingFindings::add(RoutingFindings other) {
  for (const auto& [since, more] : other.activity) {
    activity[since] += more;
  }
  append_moved(changes, std::move(other.changes));
  append_moved(sessions, std::move(other.sessions));
  append_moved(views, std::move(other.views));
  append_moved(final_routes, std::move(other.final_routes));
  append_moved(refused_sessions, std::move(other.refused_sessions));
}

}  // namespace fedsim
