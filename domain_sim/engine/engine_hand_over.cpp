// Lets another simulator take an engine's place.

#include "domain_sim/engine/engine.hpp"

namespace fedsim {

void Engine::hand_over(Time until, const std::function<void(const Event&)>& send) {
  for (UdpSource& udp : udp_sources_) {
    while (udp.clock.next < until) {
      send(udp.emit());
    }
  }
  for (Replayer& replayer : replayers_) {
    for (; replayer.source.next_time() < until; replayer.source.advance()) {
      send(replayer.next_packet(layout()));
    }
  }
  network_.events = EventQueue();
  network_.set_horizon(until);
  drained_until_ = clock_ = until;
}

}  // namespace fedsim
