#include "domain_sim/kernel/state_port.hpp"

#include <algorithm>

namespace fedsim {

std::vector<WaitingPacket> StatePort::packets_in(const Network& network) {
  std::vector<WaitingPacket> packets;
  for (const std::vector<Event>& events : {network.events_.contents(), network.fence_.stopped()}) {
    for (const Event& event : events) {
      if (event.is_packet()) {
        packets.push_back({event});
      }
    }
  }
  for (std::uint32_t link = 0; link < network.links_.size(); ++link) {
    const Ring<Event>& held = network.links_.held(link);
    for (std::uint32_t turn = 0; turn < held.size(); ++turn) {
      packets.push_back({held[turn], turn});
    }
  }
  return packets;
}

void StatePort::adopt(Event& packet, const Segment* header) const {
  if (header != nullptr) {
    packet.data = network_->segments().add(*header);
  }
  network_->count_packets(1);
}

void StatePort::put_on_way(const Event& packet) const {
  if (network_->paths_.is_chained(packet.place)) {
    network_->fence_.place(packet);
  } else {
    network_->events_.push(packet);
  }
}

void StatePort::put_in_queue(const Event& packet) const {
  Links& links = network_->links_;
  const std::uint32_t link = network_->step(packet.place).target();
  if (links.held(link).empty()) {
    network_->plan_dequeue(link, std::max(network_->horizon_, links.transmitter(link).busy_until));
  }
  links.hold(link, packet);
}

void StatePort::forget_events() const {
  network_->events_ = EventQueue();
  network_->recount_packets();
}

}  // namespace fedsim
