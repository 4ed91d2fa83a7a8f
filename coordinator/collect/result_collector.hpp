#pragma once

#include <vector>

#include "coordinator/collect/run_result.hpp"
#include "domain_sim/kernel/counts/tally.hpp"
#include "domain_sim/messages/messages.hpp"
#include "scenarios/model/scenario.hpp"

namespace fedsim {

/// Adds up the domains' findings, and hands each finished period of the series to the observer.
class ResultCollector {
 public:
  ResultCollector(const Scenario& scenario, Time series, RunObserver& observer);

  /// With a series, no span may cross the end of a period, and one call must have all domains'
  /// findings for each of its spans.
  void add(std::vector<Findings> findings);
  void add(Findings findings);
  /// Takes the findings out of a round's replies.
  void add(std::vector<DomainReply>& replies);
  void add(const std::vector<TransferRecord>& transfers);
  /// Takes all domains' findings of routers that run ahead of the flows.
  void add_early(std::vector<Findings> findings);

  [[nodiscard]] RunResult& result() { return result_; }
  [[nodiscard]] RunResult finish();

  /// Without the transfers, which grow with time, and what describes processes.
  void serialize(auto& archive) {
    archive.flat(result_.flows);
    archive.flat(result_.arcs);
    archive.flat(period_flows_);
    archive.flat(period_arcs_);
    archive(period_start_, early_, result_.loss_causes, result_.captures, result_.intervals,
            result_.iterations, result_.unconverged_intervals, result_.shadow_limited_intervals,
            result_.windows, result_.router_rounds, result_.repartitions, result_.moved_nodes);
    for (WorkerReport& worker : result_.workers) {
      archive(worker.shadows);
    }
  }

 private:
  void pass_on_routing(std::vector<Findings>& findings);
  void end_period(Time end);

  const Scenario& scenario_;
  Time series_;
  RunObserver& observer_;
  RunResult result_;
  Time period_start_{};
  std::vector<Findings> early_;  // Of periods that the flows have not reached.
  std::vector<FlowCounters> period_flows_;
  std::vector<ArcCounters> period_arcs_;
};

}  // namespace fedsim
