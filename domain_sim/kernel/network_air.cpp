// Takes back the packets that radios have carried. To the meters, an air link is one more queue.

#include <algorithm>

#include "domain_sim/kernel/network.hpp"

namespace fedsim {

void Network::land(Event packet, Time now) {
  const LinkProperties& link = layout_->arc_of_link(steps[packet.place].target()).link;
  const Time unhindered = Transmitter(link).send(packet.time, packet.bytes);
  ++steps[packet.place].packets;
  meter(packet, Verdict::kPass, std::max(now - unhindered, Time{}));
  packet.time = now;
  ++packet.place;
  travel(packet, false);
}

void Network::lose_in_air(const Event& packet, LossCause cause) {
  ++steps[packet.place].packets;
  meter(packet, Verdict::kDrop, {});
  lose(packet, cause);
}

}  // namespace fedsim
