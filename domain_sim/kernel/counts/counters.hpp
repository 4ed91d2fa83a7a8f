#pragma once

#include <cstdint>

#include "common/ids.hpp"
#include "common/units/time.hpp"

namespace fedsim {

/// A sum of times that does not overflow. Integers add up alike in any order.
class TimeSum {
 public:
  TimeSum& operator+=(Time time) { return add(time.count()); }
  TimeSum& operator+=(const TimeSum& other) { return add(other.picoseconds()); }
  void add_seconds(double seconds) { add(static_cast<__int128_t>(seconds * 1e12)); }
  [[nodiscard]] double seconds() const { return static_cast<double>(picoseconds()) / 1e12; }

  friend bool operator==(const TimeSum&, const TimeSum&) = default;
  void serialize(auto& archive) { archive(low_, high_); }

 private:
  [[nodiscard]] __int128_t picoseconds() const {
    return static_cast<__int128_t>(high_) << 64 | low_;
  }
  TimeSum& add(__int128_t amount) {
    const __int128_t sum = picoseconds() + amount;
    low_ = static_cast<std::uint64_t>(sum);
    high_ = static_cast<std::int64_t>(sum >> 64);
    return *this;
  }

  std::uint64_t low_ = 0;
  std::int64_t high_ = 0;
};

/// Counts packets that carry payload, retransmissions too.
struct FlowCounters {
  std::uint64_t sent_packets = 0;
  std::uint64_t received_packets = 0;
  std::uint64_t lost_packets = 0;
  std::uint64_t received_bytes = 0;  // Payload handed to the application.
  TimeSum delay;                     // Of the received packets.

  FlowCounters& operator+=(const FlowCounters& other) {
    sent_packets += other.sent_packets;
    received_packets += other.received_packets;
    lost_packets += other.lost_packets;
    received_bytes += other.received_bytes;
    delay += other.delay;
    return *this;
  }
  friend bool operator==(const FlowCounters&, const FlowCounters&) = default;
  void serialize(auto& archive) {
    archive(sent_packets, received_packets, lost_packets, received_bytes, delay);
  }
};

/// Those of a flow's lost packets that routing lost, and not a queue or chance.
struct LossCauses {
  std::uint64_t no_route = 0;
  std::uint64_t ttl_expired = 0;
  std::uint64_t link_down = 0;

  LossCauses& operator+=(const LossCauses& other) {
    no_route += other.no_route;
    ttl_expired += other.ttl_expired;
    link_down += other.link_down;
    return *this;
  }
  friend bool operator==(const LossCauses&, const LossCauses&) = default;
  void serialize(auto& archive) { archive(no_route, ttl_expired, link_down); }
};

/// Counts every packet on one direction of a link.
struct ArcCounters {
  std::uint64_t sent_packets = 0;     // Their transmission began.
  std::uint64_t dropped_packets = 0;  // By the queue.
  std::uint64_t lost_packets = 0;     // Taken, and then lost at random or in a failure.
  std::uint64_t marked_packets = 0;   // With ECN.
  Time busy{};                        // Spent sending.
  TimeSum waited;                     // In the queue, by the packets that it took.

  ArcCounters& operator+=(const ArcCounters& other) {
    sent_packets += other.sent_packets;
    dropped_packets += other.dropped_packets;
    lost_packets += other.lost_packets;
    marked_packets += other.marked_packets;
    busy += other.busy;
    waited += other.waited;
    return *this;
  }
  friend bool operator==(const ArcCounters&, const ArcCounters&) = default;
  void serialize(auto& archive) {
    archive(sent_packets, dropped_packets, lost_packets, marked_packets, busy, waited);
  }
};

/// One TCP connection with a known size. A `tcp` flow with `bytes` has one, number 0.
struct TransferRecord {
  FlowId flow{};
  std::uint32_t number = 0;  // Within the flow, in order of start.
  Time start{};
  std::uint64_t bytes = 0;           // From the flow's `from` to its `to`.
  std::uint64_t response_bytes = 0;  // Back.
  Time end = kNever;                 // When the last byte arrived; kNever if unfinished.

  friend bool operator==(const TransferRecord&, const TransferRecord&) = default;
  void serialize(auto& archive) { archive(flow, number, start, bytes, response_bytes, end); }
};

}  // namespace fedsim
