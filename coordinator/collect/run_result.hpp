#pragma once

#include <cstdint>
#include <deque>
#include <map>
#include <span>
#include <string>
#include <vector>

#include "bgp/record/routing_findings.hpp"
#include "domain_sim/addons/live/base/live_news.hpp"
#include "domain_sim/kernel/counts/captures.hpp"
#include "domain_sim/kernel/counts/counters.hpp"
#include "domain_sim/messages/effort.hpp"

namespace fedsim {

/// One domain's use of its process.
struct WorkerReport {
  std::string domain;
  std::string host;
  std::int64_t pid = 0;
  std::uint64_t nodes = 0;
  double cpu_s = 0;
  double peak_rss_mib = 0;    // Of the whole process.
  std::uint64_t shadows = 0;  // The most that it had at one time.
  std::uint32_t process = 0;  // A position in `processes`.
};

struct ProcessReport {
  std::string host;
  std::int64_t pid = 0;
  TimeUse time;
  MessageCount to_workers;
};

/// The coordinator's part in a parallel run.
struct CoordinatorReport {
  std::uint64_t rounds = 0;
  double cpu_s = 0;
  MessageCount orders;
  MessageCount replies;
};

struct IntervalRecord {
  Time start{};
  Time end{};
  unsigned iterations = 1;
  double residual = 0;  // At most 1 when converged.
  bool converged = true;

  void serialize(auto& archive) { archive(start, end, iterations, residual, converged); }
};

struct RunResult {
  std::vector<FlowCounters> flows;       // By FlowId.
  std::vector<ArcCounters> arcs;         // By ArcId.
  std::deque<TransferRecord> transfers;  // By flow, then by number.
  std::vector<WorkerReport> workers;     // By DomainId.
  std::map<FlowId, LossCauses> loss_causes;
  Captures captures;

  std::uint64_t intervals = 0;
  std::uint64_t iterations = 0;
  std::uint64_t unconverged_intervals = 0;
  /// Intervals in which some domain lacked a shadow because its budget was spent.
  std::uint64_t shadow_limited_intervals = 0;
  std::uint64_t windows = 0;        // Conservative, and for routers in a storm.
  std::uint64_t router_rounds = 0;  // Federated.
  std::uint64_t repartitions = 0;
  std::uint64_t moved_nodes = 0;
  double critical_path_s = 0;
  /// The time of the checkpoint at which the workers that ended the run began. Their reports and
  /// the critical path count from there.
  Time resumed_from{};
  std::uint64_t recoveries = 0;  // From lost workers, in this process.

  // Empty in the sequential mode.
  std::vector<ProcessReport> processes;
  CoordinatorReport coordinator;
};

/// Hears of what grows with simulated time, so that a run need not keep it.
class RunObserver {
 public:
  virtual ~RunObserver() = default;

  /// All up to `now` is final. Comes at least about once a second of wall time, perhaps with the
  /// same `now`, and may come far more often.
  virtual void progressed(Time /*now*/) {}
  /// An accepted interval. The exact modes have one, the whole run.
  virtual void accepted(const IntervalRecord& /*interval*/) {}
  /// What happened in one period of the time series, by FlowId and by ArcId.
  virtual void sampled(Time /*start*/, Time /*end*/, std::span<const FlowCounters> /*flows*/,
                       std::span<const ArcCounters> /*arcs*/) {}
  /// What all routers did in the next span of time. The last span has their final routes.
  // NOLINTNEXTLINE(performance-unnecessary-value-param): those that listen keep it.
  virtual void routed(RoutingFindings /*findings*/) {}
  // NOLINTNEXTLINE(performance-unnecessary-value-param): likewise.
  virtual void heard_programs(LiveNews /*news*/) {}
};

}  // namespace fedsim
