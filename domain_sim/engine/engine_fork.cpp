// Lets an engine go on under another scenario, which differs only in what has yet to happen.

#include <algorithm>
#include <utility>

#include "domain_sim/engine/engine.hpp"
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
  const Slice& slice = layout().slice;
  const Time now = drained_until_;
  for (const Event& event : std::exchange(network_.events, {}).contents()) {
    if (!is_planned_by_slice(event)) {
      network_.events.push(event);
    }
  }
  for (std::size_t link = 0; link < network_.transmitters.size(); ++link) {
    network_.transmitters[link].is_plain = fresh.network_.transmitters[link].is_plain;
  }
  for (std::uint32_t source = 0; source < udp_sources_.size(); ++source) {
    UdpSource& udp = udp_sources_[source];
    const Traffic& traffic = slice.flows[udp.flow].traffic;
    // A clock looks ahead to the stop, so for another stop it is wound up again.
    if (traffic.start >= now || traffic.stop != warm_up.flows[udp.flow].traffic.stop) {
      for (udp = fresh.udp_sources_[source]; udp.clock.next < now;) {
        udp.emit();
      }
    }
    plan_send(source);
  }
  tcp_.plan_future(now);
  tcp_.start(network_, now);
  if (warm_up.routed) {
    control_.plan_future(network_, *warm_up.routed, now);
  }
}

}  // namespace fedsim
