#include "domain_sim/kernel/mail_port.hpp"

#include "domain_sim/kernel/route_port.hpp"
#include "domain_sim/kernel/router_port.hpp"

namespace fedsim {

void MailPort::receive(std::span<const Letter> letters, Time limit) const {
  if (network_->layout().slice.routed) {
    for (const Letter& letter : letters) {
      receive_for_routers(letter);
    }
  }
  // Only now is it known how far the packets of flows may run ahead.
  if (network_->compiles_paths_) {
    RoutePort(*network_).raise_fence(limit);
  }
  for (const Letter& letter : letters) {
    receive_for_flows(letter);
  }
}

void MailPort::receive_for_routers(const Letter& letter) const {
  for (const NewGate& gate : letter.mail.gates) {
    RoutePort(*network_).unsettle();
    network_->compiler_.open_gate(network_->compiler_site(), letter.from, gate);
  }
  std::size_t next_session = 0;
  for (Event signal : letter.mail.signals) {
    signal.place = network_->paths_.gates.entry_steps(letter.from).at(signal.place);
    if (signal.kind == EventKind::kSession) {
      signal.data = network_->sessions_.packets.add(letter.mail.sessions.at(next_session++));
      network_->count_packets(1);
    }
    RouterPort(*network_).set_timer(signal);
  }
}

void MailPort::receive_for_flows(const Letter& letter) const {
  if (letter.mail.packets.empty()) {
    return;
  }
  const std::vector<std::uint32_t>& entries = network_->paths_.gates.entry_steps(letter.from);
  std::size_t next_segment = 0;
  for (Event packet : letter.mail.packets) {
    packet.place = entries.at(packet.place);
    if (packet.kind == EventKind::kSegment) {
      packet.data = Event::data_of(network_->segments_.add(letter.mail.segments.at(next_segment++)),
                                   packet.hint());
    }
    network_->count_packets(1);
    network_->carry(packet);
  }
}

}  // namespace fedsim
