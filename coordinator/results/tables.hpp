#pragma once

#include <iosfwd>
#include <span>

#include "coordinator/collect/run_result.hpp"
#include "coordinator/store/csv_writer.hpp"
#include "scenarios/model/scenario.hpp"

namespace fedsim {

// These depend on the scenario and the counters alone, so the exact modes give the same bytes.
void write_flows_table(const Scenario& scenario, const RunResult& result, std::ostream& out);
void write_links_table(const Scenario& scenario, const RunResult& result, std::ostream& out);
void write_transfers_table(const Scenario& scenario, const RunResult& result, std::ostream& out);

class IntervalsTable {
 public:
  explicit IntervalsTable(std::ostream& out);
  void add(const IntervalRecord& interval);

 private:
  CsvWriter<IntervalRecord> table_;
};

struct SeriesPeriod;
struct CountedFlow;
struct CountedArc;

/// The time series of flows and of links. Those that were idle in a period get no row.
class SeriesTables {
 public:
  SeriesTables(const Scenario& scenario, std::ostream& flows_out, std::ostream& links_out);
  void add(Time start, Time end, std::span<const FlowCounters> flows,
           std::span<const ArcCounters> arcs);

 private:
  const Scenario& scenario_;
  CsvWriter<SeriesPeriod, CountedFlow> flows_;
  CsvWriter<SeriesPeriod, CountedArc> links_;
};

}  // namespace fedsim
