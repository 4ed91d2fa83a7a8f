#pragma once

#include <iosfwd>
#include <string>
#include <vector>

#include "bgp/record/convergence.hpp"
#include "bgp/record/route_records.hpp"
#include "coordinator/store/csv_writer.hpp"
#include "scenarios/model/scenario.hpp"

namespace fedsim {

void write_routes_table(const Scenario& scenario, std::vector<FinalRoute> routes,
                        std::ostream& out);
void write_convergence_table(const Scenario& scenario, const std::vector<RoutingPhase>& phases,
                             std::ostream& out);

struct SessionEnds;
struct PrefixChange;
struct RouteOrNone;

/// A row for each prefix of each update.
class UpdatesTable {
 public:
  UpdatesTable(const Scenario& scenario, std::ostream& out);
  void add(const SessionRecord& record, const UpdateMessage& update);

 private:
  const Scenario& scenario_;
  CsvWriter<SessionEnds, PrefixChange, RouteOrNone> table_;
};

class SessionsTable {
 public:
  SessionsTable(const Scenario& scenario, std::ostream& out);
  void add(const SessionRecord& record, SessionTurn turn);

 private:
  const Scenario& scenario_;
  CsvWriter<SessionEnds, SessionTurn> table_;
};

}  // namespace fedsim
