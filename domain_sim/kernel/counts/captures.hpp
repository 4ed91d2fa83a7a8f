#pragma once

#include <algorithm>
#include <cstdint>
#include <map>
#include <vector>

#include "common/ids.hpp"
#include "domain_sim/tcp/segment.hpp"
#include "scenarios/routing/legs.hpp"

namespace fedsim {

/// One direction of one connection, or a UDP flow, on one arc.
struct PacketStream {
  enum class Kind : std::uint8_t {
    kUdp,
    kTcp,
    kReplayedTcp,  // From a proxy source, which knows of no connections or headers.
    kSession,
  };

  ArcId arc{};
  Kind kind = Kind::kUdp;
  NodeId router{};  // The one that a session's packets go to.
  /// The id of the flow, or the sender's place among that router's neighbours.
  std::uint32_t sender = 0;
  std::uint32_t connection = 0;
  Direction direction = Direction::kForward;

  friend auto operator<=>(const PacketStream&, const PacketStream&) = default;
  void serialize(auto& archive) { archive(arc, kind, router, sender, connection, direction); }
};

struct CapturedPacket {
  Time time{};  // When the link began to send it.
  PacketStream stream;
  std::uint16_t bytes = 0;
  std::uint8_t ttl = 0;
  bool is_ecn_capable = false;
  bool is_marked = false;
  Segment segment;

  void serialize(auto& archive) {
    archive(time, stream, bytes, ttl, is_ecn_capable, is_marked, segment);
  }
};

struct StreamRecord {
  Time first = kNever;
  Time last{};
  std::uint64_t packets = 0;
  std::uint64_t bytes = 0;
  std::uint8_t flags = 0;  // Of all its segments.

  StreamRecord& operator+=(const StreamRecord& other) {
    first = std::min(first, other.first);
    last = std::max(last, other.last);
    packets += other.packets;
    bytes += other.bytes;
    flags |= other.flags;
    return *this;
  }
  void serialize(auto& archive) { archive(first, last, packets, bytes, flags); }
};

/// What the links with `pcap` or `netflow` have sent.
struct Captures {
  std::vector<CapturedPacket> packets;
  std::map<PacketStream, StreamRecord> records;

  Captures& operator+=(const Captures& other) {
    packets.insert(packets.end(), other.packets.begin(), other.packets.end());
    for (const auto& [stream, record] : other.records) {
      records[stream] += record;
    }
    return *this;
  }
  void serialize(auto& archive) { archive(packets, records); }
};

}  // namespace fedsim
