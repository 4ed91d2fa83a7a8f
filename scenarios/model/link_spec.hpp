#pragma once

#include <algorithm>
#include <cstdint>

#include "common/ids.hpp"
#include "common/units/bit_rate.hpp"
#include "common/units/time.hpp"

namespace fedsim {

enum class Discipline : std::uint8_t { kDropTail, kRed, kCodel };

/// Random early detection. Thresholds are in the unit of the queue's limit.
struct RedSpec {
  double min_threshold = 0;  // 0 stands for a sixth of the limit.
  double max_threshold = 0;  // 0 stands for half of the limit.
  double weight = 0.002;
  double max_probability = 0.1;
  std::uint16_t mean_packet_bytes = 1500;
  bool gentle = true;

  friend bool operator==(const RedSpec&, const RedSpec&) = default;
  void serialize(auto& archive) {
    archive(min_threshold, max_threshold, weight, max_probability, mean_packet_bytes, gentle);
  }
};

struct CodelSpec {
  Time target = 5ms;
  Time interval = 100ms;

  friend bool operator==(const CodelSpec&, const CodelSpec&) = default;
  void serialize(auto& archive) { archive(target, interval); }
};

struct QueueSpec {
  /// Waiting packets or bytes; the packet being sent does not count. May be 0.
  std::uint32_t limit = 1000;
  /// Marks ECN-capable packets that find at least this much waiting, as DCTCP needs. 0 is off.
  std::uint32_t mark_threshold = 0;
  bool in_bytes = false;
  /// RED and CoDel mark ECN-capable packets instead of dropping them.
  bool ecn = false;
  Discipline discipline = Discipline::kDropTail;
  RedSpec red;
  CodelSpec codel;

  /// Whether it judges a packet as that leaves, and so cannot know its departure when it arrives.
  [[nodiscard]] bool holds_packets() const { return discipline == Discipline::kCodel; }
  [[nodiscard]] double red_min() const {
    return red.min_threshold > 0 ? red.min_threshold : limit / 6.0;
  }
  [[nodiscard]] double red_max() const {
    return red.max_threshold > 0 ? red.max_threshold : limit / 2.0;
  }

  friend bool operator==(const QueueSpec&, const QueueSpec&) = default;
  void serialize(auto& archive) {
    archive(limit, mark_threshold, in_bytes, ecn, discipline, red, codel);
  }
};

/// What a packet meets on a link, the same in both directions.
struct LinkProperties {
  BitRate rate{1e9};
  Time delay = 1ms;
  double loss = 0;
  std::uint16_t framing = 0;  // Bytes added to each packet on the wire.
  bool has_netflow = false;
  std::uint32_t pcap_packets = 0;  // How many to capture in each direction.
  QueueSpec queue;

  [[nodiscard]] bool is_recorded() const { return has_netflow || pcap_packets > 0; }

  friend bool operator==(const LinkProperties&, const LinkProperties&) = default;
};

/// How long a packet takes to cross a link whose queue is empty.
[[nodiscard]] inline Time idle_crossing(const LinkProperties& link, double bytes) {
  return link.delay + round_picoseconds((bytes + link.framing) * link.rate.picoseconds_per_byte());
}

/// About how long a packet waits in a full queue.
[[nodiscard]] inline Time longest_wait(const LinkProperties& link) {
  constexpr double kFullPacketBytes = 1500;
  const double bytes = link.queue.limit * (link.queue.in_bytes ? 1 : kFullPacketBytes);
  return std::min(from_seconds(8 * bytes / link.rate.bits_per_second()), kMaxTime);
}

/// A span of time in which a link carries nothing.
struct Outage {
  Time start{};
  Time end = kNever;

  friend bool operator==(const Outage&, const Outage&) = default;
  void serialize(auto& archive) { archive(start, end); }
};

/// A full-duplex link. A self-loop (a == b) is kept for the counts, and carries nothing.
struct LinkSpec {
  NodeId a{};
  NodeId b{};
  double weight = 1;  // Positive.
  LinkProperties properties;

  friend bool operator==(const LinkSpec&, const LinkSpec&) = default;
};

}  // namespace fedsim
