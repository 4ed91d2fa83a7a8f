#pragma once

#include <cstdint>
#include <filesystem>
#include <optional>
#include <vector>

#include "bgp/record/convergence.hpp"
#include "bgp/record/routing_findings.hpp"
#include "bgp/record/time_order.hpp"
#include "coordinator/results/routing/router_files.hpp"
#include "coordinator/results/routing/routing_tables.hpp"

namespace fedsim {

/// What the user is told of BGP at the end of a run.
struct RoutingOutcome {
  std::vector<RoutingPhase> phases;  // At least one.
  std::uint64_t final_routes = 0;
  std::vector<RefusedSession> refused_sessions;  // By router, then by address.
};

/// Writes the files of a run with BGP. What grows with simulated time goes straight to disk.
class RoutingResults {
 public:
  RoutingResults(const Scenario& scenario, ResultFolder& folder,
                 const std::filesystem::path& subfolder);

  /// Takes the findings of all domains for the next span of time.
  void add(RoutingFindings findings);
  /// Comes once, after the last span.
  [[nodiscard]] RoutingOutcome finish();

 private:
  void write(const std::vector<SessionRecord>& records);

  const Scenario& scenario_;
  std::ostream& routes_out_;
  std::ostream& convergence_out_;
  SessionsTable sessions_;
  std::optional<UpdatesTable> updates_;
  RouterFiles router_files_;

  ConvergenceJudge judge_;
  TimeOrder<SessionRecord> session_order_;
  std::vector<FinalRoute> final_routes_;
  std::vector<RefusedSession> refused_sessions_;
};

}  // namespace fedsim
