#pragma once

#include <utility>
#include <vector>

#include "domain_sim/kernel/network.hpp"

namespace fedsim {

/// What radios may do with a network. A packet leaves it at an air link, and comes back with the
/// step and the time at which it boarded. To the meters, an air link is one more queue.
class AirPort {
 public:
  explicit AirPort(Network& network) : network_(&network) {}

  [[nodiscard]] const Network& network() const { return *network_; }
  /// The packets that have come to an air link since the last call.
  [[nodiscard]] std::vector<Event> take_boarding() const {
    return std::exchange(network_->boarding_, {});
  }
  /// Takes one of those over. Of a datagram, the header has only the time of sending.
  [[nodiscard]] Segment board(const Event& packet) const {
    network_->count_packets(-1);
    return packet.kind == EventKind::kSegment ? network_->segments().take(packet.slot())
                                              : Segment{.sent_at = Time{packet.data}};
  }

  void land(Event packet, const Segment& header, Time now) const {
    bring_back(packet, header);
    const SliceArc& arc = network_->layout().arc_of_link(network_->step(packet.place).target());
    const Time unhindered = packet.time + idle_passage(arc.link, packet.bytes);
    network_->stand_ins_.count_verdict(packet, Verdict::kPass, std::max(now - unhindered, Time{}));
    packet.time = now;
    ++packet.place;
    network_->carry_apart(packet);
  }
  void lose(Event packet, const Segment& header, LossCause cause) const {
    bring_back(packet, header);
    network_->stand_ins_.count_verdict(packet, Verdict::kDrop, {});
    network_->lose(packet, cause);
  }

 private:
  void bring_back(Event& packet, const Segment& header) const {
    packet.data = packet.kind == EventKind::kSegment
                      ? network_->segments().add(header)
                      : static_cast<std::uint64_t>(header.sent_at.count());
    network_->count_packets(1);
    network_->stand_ins_.count_arrival(packet.place);
  }

  Network* network_;
};

}  // namespace fedsim
