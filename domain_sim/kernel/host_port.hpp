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
  [[gnu::always_inline]] bool send(Traveller packet) const {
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
  [[gnu::always_inline]] void send_ahead(Traveller packet, bool is_next) const {
    if (is_next) {
      send(packet);
      return;
    }
    packet.set_flags(Event::kUnsent);
    network_->count_packets(1);
    network_->events_.push(packet);
  }

  /// Where end points write their segments.
  [[nodiscard]] SegmentOutput& output() const { return network_->headers_; }
  /// Sends one of those from the start of a flow's path. See Event::hint.
  [[gnu::always_inline]] void send_from_output(std::uint32_t flow, Direction direction,
                                               std::uint32_t first_step, std::uint32_t slot,
                                               std::uint32_t hint) const {
    const Segment& segment = network_->segments()[slot];
    const auto bytes = static_cast<std::uint16_t>(
        segment.payload + (segment.has(Segment::kDatagram) ? kUdpHeaderBytes : kTcpHeaderBytes));
    counters(flow).sent_packets += segment.payload > 0 ? 1 : 0;
    if (network_->stand_ins_.has_meters()) {
      network_->stand_ins_.count_send(flow, direction, segment.sent_at, bytes);
    }
    send(Event{.time = segment.sent_at,
               .data = Event::data_of(slot, hint),
               .place = first_step,
               .bytes = bytes,
               .kind = EventKind::kSegment,
               .flags = segment.has(Segment::kEcnCapable) ? Event::kEcnCapable : std::uint8_t{0}});
  }
  void send(std::uint32_t flow, Direction direction, const Segment& segment) const {
    send_from_output(flow, direction, layout().flows[flow].begin(direction),
                     network_->segments().add(segment), 0);
  }
  /// Takes a segment that has arrived.
  [[nodiscard]] Segment receive(const Event& packet) const {
    Segment segment = network_->segments().take(packet.slot());
    segment.flags |= (packet.flags & Event::kMarked) != 0 ? Segment::kMarked : 0;
    network_->count_packets(-1);
    return segment;
  }

  // These affect only speed.

  /// Fetches the link that an event will need, and returns its step. For a timer, both are useless.
  [[gnu::always_inline]] Step preview(const Event& event) const {
    const std::vector<Step>& steps = network_->paths_.steps;
    const Step step = steps[std::min<std::size_t>(event.place, steps.size() - 1)];
    network_->links_.prefetch(step.target());
    return step;
  }
  [[gnu::always_inline]] void prefetch_way(std::uint32_t first_step) const {
    const Step step = network_->step(first_step);
    network_->links_.prefetch(
        (step.kind() == StepKind::kJump ? network_->step(step.target()) : step).target());
  }
  [[gnu::always_inline]] void prefetch_counters(std::uint32_t flow) const {
    prefetch_item(network_->books_.flows, flow);
  }

 private:
  Network* network_;
};

}  // namespace fedsim
