#pragma once

#include <array>
#include <span>
#include <vector>

#include "proxy/switch/forwarding_history.hpp"
#include "scenarios/routing/plan/routing_plan.hpp"
#include "scenarios/routing/routes.hpp"

namespace fedsim {

/// Turns tables that change into legs: for each flow, a path for each span of sending times. A
/// domain can then stand proxies in for the rest of each leg, as it does for a fixed path.
class ProxySwitch {
 public:
  /// It starts with the plan's tables.
  ProxySwitch(const Scenario& scenario, const RoutingPlan& plan);

  /// The tables must be known this far past a span, for its last packets to find their way.
  [[nodiscard]] Time lead() const { return lead_; }
  void learn(std::span<const ForwardingChange> changes);

  /// Adds the legs for the next span of time, and drops those that no packet can be on any more.
  /// Returns the flows whose legs have changed, in order.
  std::vector<FlowId> follow(Time start, Time end);
  /// The object stays the same for as long as the switch lives.
  [[nodiscard]] const Routes& routes() const { return routes_; }

  /// What has changed since it was made.
  void save(auto& archive) const { archive(history_, change_times_, next_drop_, paths_); }
  void load(auto& archive) {
    archive(history_, change_times_, next_drop_, paths_);
    list_routes();
  }

 private:
  using Paths = std::vector<TracedPath>;

  bool extend(Paths& paths, const Probe& probe, Time start, Time end) const;
  bool drop_old(Paths& paths, Time now);
  void list_routes();

  const Scenario& scenario_;
  std::vector<FlowAddresses> addresses_;
  Time lead_{};
  ForwardingHistory history_;
  std::vector<Time> change_times_;  // Those that may still matter.
  Time next_drop_{};
  std::vector<std::array<Paths, 2>> paths_;  // By flow and direction.
  Routes routes_;
};

}  // namespace fedsim
