// Lets an engine go on under another scenario, which differs only in what has yet to happen.

#include "domain_sim/engine/engine.hpp"
#include "domain_sim/kernel/route_port.hpp"
#include "domain_sim/slice/routed_part.hpp"

namespace fedsim {
namespace {

/// The events that follow from the slice, and not from what has happened.
bool is_planned_by_slice(const Event& event) {
  return event.kind == EventKind::kOrders || event.kind == EventKind::kSend ||
         event.kind == EventKind::kOpen || event.kind == EventKind::kStop;
}

}  // namespace

void Engine::plan_future(const Slice& warm_up, const Engine& fresh) {
  const Time now = drained_until_;
  RoutePort(network_).unsettle();
  for (const Event& event : network_.events().take_all()) {
    if (!is_planned_by_slice(event)) {
      network_.events().push(event);
    }
  }
  sources_.plan_future(layout().slice, warm_up, fresh.sources_, now);
  sources_.start(HostPort(network_));
  tcp_.plan_future(now);
  tcp_.start(HostPort(network_), now);
  if (warm_up.routed) {
    control_.plan_future(RouterPort(network_), *warm_up.routed, now);
  }
}

}  // namespace fedsim
