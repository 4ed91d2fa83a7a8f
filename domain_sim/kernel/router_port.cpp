#include "domain_sim/kernel/router_port.hpp"

#include <utility>

#include "domain_sim/kernel/route_port.hpp"
#include "domain_sim/slice/routed_part.hpp"

namespace fedsim {

void RouterPort::set_timer(const Event& timer) const {
  expect_action(timer.time);
  network_->events_.push(timer);
}

void RouterPort::expect_action(Time time) const {
  if (network_->compiles_paths_) {
    network_->fence_.expect_control(time);
  }
}

void RouterPort::set_route(const ForwardingChange& change) const {
  const std::uint32_t node = layout().slice.routed->place_of(change.node);
  std::uint32_t arc = change.arc == kNoArc ? kNoIndex : Tables::kDeadEnd;
  if (change.arc != kNoArc && change.arc != kEndsHere) {
    arc = layout().step_of_arc(change.arc) / 2;
  }
  if (network_->compiler_.is_settled() && network_->compiler_.has_steps_at(node)) {
    check_invariant(change.at >= network_->fence_.time(), "no packet runs ahead of a route");
    RoutePort(*network_).unsettle();
  }
  network_->compiler_.set_route(network_->compiler_site(), node, change.prefix, arc);
}

void RouterPort::send(std::uint32_t node, ArcId arc, SessionPacket packet) const {
  Event event{.time = packet.segment.sent_at,
              .bytes = static_cast<std::uint16_t>(packet.segment.payload + kTcpHeaderBytes),
              .kind = EventKind::kSession};
  event.data = network_->sessions_.packets.add(std::move(packet));
  network_->count_packets(1);
  if (arc == kNoArc) {
    route(node, event);
  } else {
    event.place = layout().step_of_arc(arc);
    network_->forward(event);
  }
}

void RouterPort::route(std::uint32_t node, Event packet) const {
  SessionPacket& header = network_->sessions_.packets[packet.slot()];
  const std::uint32_t arc =
      header.ttl-- == 0 ? kNoIndex : network_->compiler_.tables().arc_to(node, header.address);
  if (arc == kNoIndex) {
    network_->lose(packet);
    return;
  }
  packet.place = 2 * arc;
  network_->forward(packet);
}

std::optional<SessionPacket> RouterPort::receive(std::uint32_t node, const Event& packet) const {
  Pool<SessionPacket>& packets = network_->sessions_.packets;
  if (packets[packet.slot()].destination != layout().slice.routed->nodes[node]) {
    route(node, packet);
    return std::nullopt;
  }
  network_->count_packets(-1);
  return packets.take(packet.slot());
}

void RouterPort::pass_on(Event signal) const {
  const Step step = network_->step(signal.place);
  if (step.kind() == StepKind::kRouter) {
    set_timer(signal);
    return;
  }
  const Gates::Exit& exit = network_->paths_.gates.exits[step.target()];
  Mail& mail = network_->outboxes_[exit.neighbour];
  if (signal.kind == EventKind::kSession) {
    mail.sessions.push_back(network_->sessions_.packets.take(std::exchange(signal.data, 0)));
    network_->count_packets(-1);
  }
  signal.place = exit.gate;
  mail.earliest = std::min(mail.earliest, signal.time);
  mail.signals.push_back(signal);
}

void RouterPort::alert(std::uint32_t arc, Time now) const {
  std::vector<bool>& is_alerted = network_->sessions_.is_alerted;
  if (is_alerted.empty() || is_alerted[arc]) {
    return;
  }
  is_alerted[arc] = true;
  set_timer({.time = now, .place = 2 * arc, .kind = EventKind::kAlert});
  const Time delay = std::max(layout().slice.arcs[arc].link.delay, Time{1});
  pass_on({.time = now + delay, .place = 2 * arc + 1, .kind = EventKind::kAlert});
}

void RouterPort::assume_traffic(ArcId arc, QueueEffect effect) const {
  const std::uint32_t step = layout().step_of_arc(arc);
  const std::uint32_t link = network_->step(step).target();
  SessionTraffic::Background& background = network_->sessions_.backgrounds[link];
  background.queue.assume({effect.wait_s});
  background.loss = effect.loss;
  network_->links_.make_special(link);
  if (effect.loss > 0) {
    alert(step / 2, network_->horizon_);
  }
}

void RouterPort::assume_no_traffic() const {
  for (auto& [link, background] : network_->sessions_.backgrounds) {
    background.queue.assume({});
    background.loss = 0;
  }
}

bool RouterPort::pass_background(std::uint32_t link, Event& packet) const {
  const auto background = network_->sessions_.backgrounds.find(link);
  if (background == network_->sessions_.backgrounds.end()) {
    return true;
  }
  // A session ends by a run of losses, which draws that are spread evenly would never make.
  const RandomStream draws(layout().slice.seed, index(layout().arc_of_link(link).id),
                           Purpose::kBackground);
  if (draws.branch(packet.time.count()).uniform() < background->second.loss) {
    return false;
  }
  packet.time = background->second.queue.pass(packet.time, packet.bytes).exit;
  return true;
}

}  // namespace fedsim
