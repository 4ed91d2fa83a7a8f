#pragma once

#include <memory>
#include <vector>

#include "bgp/record/router_watch.hpp"
#include "bgp/record/routing_findings.hpp"
#include "bgp/router/router.hpp"

namespace fedsim {

/// What is to be recorded; see RoutingSpec. Each list is in order.
struct RecordingPlan {
  std::vector<Time> event_times;
  std::vector<NodeId> logged_routers;
  std::vector<NodeId> dumped_routers;

  void serialize(auto& archive) { archive(event_times, logged_routers, dumped_routers); }
};

/// Watches the routers of one domain. It is a plain value. What all domains' recorders find adds up
/// to the same, however the routers are spread over them.
class RouteRecorder {
 public:
  RouteRecorder() = default;
  explicit RouteRecorder(RecordingPlan plan);

  /// The plan must be the same as the old one for all that has happened.
  void set_plan(RecordingPlan plan) { plan_ = std::make_shared<RecordingPlan>(std::move(plan)); }

  /// Comes after every call of a router, in order of time.
  void note(NodeId node, const Router& router, Time now, const RouterOutput& output);
  void take_view(NodeId node, const Router& router, Time now, TakeView view);
  /// Comes once for each router, at the end of the run.
  void finish(NodeId node, const Router& router, Time now);

  /// What was found since the last call.
  [[nodiscard]] RoutingFindings take();

  void serialize(auto& archive) { archive(plan_, watches_, findings_); }

 private:
  struct Call;

  void note_updates(const Call& call);
  void note_route_changes(const Call& call);
  void note_sessions(const Call& call);
  [[nodiscard]] bool follows_closely(NodeId node) const;

  std::shared_ptr<const RecordingPlan> plan_ = std::make_shared<RecordingPlan>();
  RouterWatches watches_;
  RoutingFindings findings_;
};

}  // namespace fedsim
