#pragma once

#include <cstdint>

#include "domain_sim/kernel/network.hpp"

namespace fedsim {

/// What sources and end points may do with a network. A flow is a position in the slice.
class HostPort {
 public:
  explicit HostPort(Network& network) : network_(&network) {}

  [[nodiscard]] const Layout& layout() const { return network_->layout(); }
  [[nodiscard]] Time horizon() const { return network_->horizon_; }
  [[nodiscard]] FlowCounters& counters(std::uint32_t flow) const {
    return network_->books_.flows[flow];
  }
  [[gnu::always_inline]] void set_timer(const Event& timer) const { network_->events_.push(timer); }

  /// Sends a datagram from its flow's first step. Returns false if it was lost before it came to
  /// rest.
  [[gnu::always_inline]] bool send(const Event& packet) const {
    network_->count_packets(1);
    return network_->forward(packet);
  }

  /// Up to which time a source may send ahead. The queue then holds some thousands of such
  /// packets, which the cache takes.
  [[nodiscard]] Time foresight(Time now) const {
    constexpr int kBucketsAhead = 64;
    return std::min(network_->fence_.time(),
                    now + kBucketsAhead * network_->events_.bucket_width());
  }
  /// Whether a source has its first link to itself.
  [[nodiscard]] bool is_chained(std::uint32_t first_step) const {
    return network_->paths_.is_chained(first_step);
  }
  /// A packet that is not next at its link waits in the queue until its time.
  [[gnu::always_inline]] void send_ahead(Event packet, bool is_next) const {
    if (is_next) {
      send(packet);
      return;
    }
    packet.flags |= Event::kUnsent;
    network_->count_packets(1);
    network_->events_.push(packet);
  }

  /// Sends a TCP segment from the start of a flow's path. See Event::hint.
  [[gnu::always_inline]] void send(std::uint32_t flow, Direction direction, const Segment& segment,
                                   std::uint32_t hint = 0) const {
    const auto bytes = static_cast<std::uint16_t>(
        segment.payload + (segment.has(Segment::kDatagram) ? kUdpHeaderBytes : kTcpHeaderBytes));
    counters(flow).sent_packets += segment.payload > 0 ? 1 : 0;
    if (network_->stand_ins_.has_meters()) {
      network_->stand_ins_.count_send(flow, direction, segment.sent_at, bytes);
    }
    send({.time = segment.sent_at,
          .data = Event::data_of(network_->segments_.add(segment), hint),
          .place = layout().flows[flow].begin(direction),
          .bytes = bytes,
          .kind = EventKind::kSegment,
          .flags = segment.has(Segment::kEcnCapable) ? Event::kEcnCapable : std::uint8_t{0}});
  }
  /// Takes a segment that has arrived. The header is valid until the next is sent.
  [[nodiscard]] const Segment& receive(const Event& packet) const {
    Segment& segment = network_->segments_[packet.slot()];
    segment.flags |= (packet.flags & Event::kMarked) != 0 ? Segment::kMarked : 0;
    network_->segments_.release(packet.slot());
    network_->count_packets(-1);
    return segment;
  }
  /// To prefetch; any number will do.
  [[nodiscard]] const Segment* header_address(std::uint32_t slot) const {
    return network_->segments_.address_of(slot);
  }

 private:
  Network* network_;
};

}  // namespace fedsim
