#include "coordinator/results/routing/routing_results.hpp"

#include <algorithm>

#include "common/containers/append.hpp"
#include "coordinator/store/result_format.hpp"

namespace fedsim {

RoutingResults::RoutingResults(const Scenario& scenario, ResultFolder& folder,
                               const std::filesystem::path& subfolder)
    : scenario_(scenario),
      routes_out_(folder.add(subfolder / kRoutesFile)),
      convergence_out_(folder.add(subfolder / kConvergenceFile)),
      sessions_(scenario, folder.add(subfolder / kSessionsFile)),
      router_files_(scenario, folder, subfolder),
      judge_(scenario.routing->events, scenario.duration) {
  if (!scenario.routing->logged_routers.empty()) {
    updates_.emplace(scenario, folder.add(subfolder / kUpdatesFile));
  }
}

void RoutingResults::add(RoutingFindings findings) {
  judge_.add(findings.activity, std::move(findings.changes));
  write(session_order_.pass(std::move(findings.sessions)));
  for (const TableView& view : findings.views) {
    router_files_.add(view);
  }
  append_moved(final_routes_, std::move(findings.final_routes));
  append_moved(refused_sessions_, std::move(findings.refused_sessions));
}

void RoutingResults::write(const std::vector<SessionRecord>& records) {
  for (const SessionRecord& record : records) {
    router_files_.add(record);
    const bool is_logged =
        std::ranges::binary_search(scenario_.routing->logged_routers, record.router);
    if (const auto* turn = std::get_if<SessionTurn>(&record.news)) {
      if (is_logged || !turn->is_up()) {
        sessions_.add(record, *turn);
      }
    } else if (is_logged) {
      updates_->add(record, std::get<UpdateMessage>(record.news));
    }
  }
}

RoutingOutcome RoutingResults::finish() {
  write(session_order_.rest());
  router_files_.finish();
  std::sort(refused_sessions_.begin(), refused_sessions_.end(), [](const auto& a, const auto& b) {
    return std::pair(a.router, a.peering.address) < std::pair(b.router, b.peering.address);
  });
  RoutingOutcome outcome{judge_.finish(), final_routes_.size(), std::move(refused_sessions_)};
  write_routes_table(scenario_, std::move(final_routes_), routes_out_);
  write_convergence_table(scenario_, outcome.phases, convergence_out_);
  return outcome;
}

}  // namespace fedsim
