#pragma once

#include <vector>

#include "coordinator/collect/result_collector.hpp"
#include "coordinator/runtime/modes/shared/run_context.hpp"
#include "coordinator/runtime/modes/shared/window_plans.hpp"
#include "proxy/switch/proxy_switch.hpp"

namespace fedsim {

/// Keeps the routers of a federated run ahead of its flows. Their answer is exact for the queues
/// that they assume.
///
/// They run a span alone and exchange their packets, again and again until none changes. A round
/// carries news only one domain further, so in a storm they go in windows instead.
class RouterRounds {
 public:
  RouterRounds(const RunContext& run, RoutingPlan plan, WorkerPool& workers,
               ResultCollector& collector);

  /// Runs the routers to a time, and tells the switch how their tables changed.
  void advance(Time until, ProxySwitch& paths);

  void serialize(auto& archive) { archive(now_, spans_in_windows_, next_storm_spans_); }

 private:
  bool converse(Time end);
  std::vector<DomainReply> round();
  void conclude(bool is_agreed, ProxySwitch& paths);

  const RunContext& run_;
  WorkerPool& workers_;
  ResultCollector& collector_;
  WindowPlans windows_;
  Time now_{};
  unsigned spans_in_windows_ = 0;  // That are still to come.
  unsigned next_storm_spans_ = 1;
};

}  // namespace fedsim
