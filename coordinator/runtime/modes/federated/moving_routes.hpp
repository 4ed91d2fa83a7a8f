#pragma once

#include <optional>
#include <utility>
#include <vector>

#include "coordinator/runtime/modes/federated/router_rounds.hpp"

namespace fedsim {

/// The paths of a federated run whose routes change.
class MovingRoutes {
 public:
  MovingRoutes(const RunContext& run, WorkerPool& workers, ResultCollector& collector)
      : MovingRoutes(run, plan_routing(run.scenario), workers, collector) {}

  /// Brings the routes up to date for an interval. Returns the flows whose legs have changed.
  std::vector<FlowId> follow(Time start, Time end) {
    if (routers_) {
      routers_->advance(end + paths_.lead(), paths_);
    }
    return paths_.follow(start, end);
  }
  [[nodiscard]] const Routes& routes() const { return paths_.routes(); }

  void serialize(auto& archive) {
    archive(paths_);
    if (routers_) {
      archive(*routers_);
    }
  }

 private:
  MovingRoutes(const RunContext& run, RoutingPlan plan, WorkerPool& workers,
               ResultCollector& collector)
      : paths_(run.scenario, plan) {
    if (run.scenario.routing->has_bgp()) {
      routers_.emplace(run, std::move(plan), workers, collector);
    }
  }

  ProxySwitch paths_;
  std::optional<RouterRounds> routers_;
};

}  // namespace fedsim
