#include "domain_sim/kernel/mail_port.hpp"

#include <algorithm>

#include "domain_sim/kernel/route_port.hpp"
#include "domain_sim/kernel/router_port.hpp"

namespace fedsim {

void MailPort::receive(std::span<const Letter> letters, Time limit) const {
  network_->events_.close_bucket();
  if (network_->layout().slice.routed) {
    for (const Letter& letter : letters) {
      receive_for_routers(letter);
    }
  }
  // Only now is it known how far the packets of flows may run ahead.
  if (network_->compiles_paths_) {
    Time first_mail = kNever;
    for (const Letter& letter : letters) {
      first_mail = std::min(first_mail, letter.mail.earliest);
    }
    RoutePort(*network_).raise_fence(limit, first_mail);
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
  for (const Event& event : letter.mail.packets) {
    Traveller packet = Traveller::load(event);
    packet.move_to(entries.at(packet.place()));
    if (packet.kind() == EventKind::kSegment) {
      const std::uint32_t slot = network_->segments().add(letter.mail.segments.at(next_segment++));
      packet.data = Event::data_of(slot, event.hint());
    }
    network_->count_packets(1);
    network_->carry(packet);
  }
}

void MailPort::seal() const {
  constexpr std::size_t kPrefetchDistance = 16;  // About the misses that a core can have open.
  Pool<Segment>& pool = network_->segments();
  for (Mail& mail : pool.size() > 0 ? outboxes() : std::span<Mail>()) {
    for (std::size_t at = 0; at < mail.packets.size(); ++at) {
      const Event& ahead = mail.packets[std::min(at + kPrefetchDistance, mail.packets.size() - 1)];
      pool.prefetch(ahead.kind == EventKind::kSegment ? ahead.slot() : 0);
      if (const Event& packet = mail.packets[at]; packet.kind == EventKind::kSegment) {
        mail.segments.push_back(pool[packet.slot()]);
        pool.release(packet.slot());
      }
    }
  }
}

}  // namespace fedsim
