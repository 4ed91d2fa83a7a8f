#pragma once

#include <cstdint>

#include "domain_sim/tcp/segment.hpp"
#include "scenarios/model/radio_spec.hpp"
#include "scenarios/routing/legs.hpp"

namespace fedsim {

/// A packet between radios: a flow's, or one of AODV's messages. It means the same in every slice.
struct AirPacket {
  enum class Kind : std::uint8_t { kDatagram, kSegment, kRequest, kReply, kError, kHello };

  Kind kind = Kind::kDatagram;
  std::uint8_t ttl = kTimeToLive;
  std::uint8_t hops = 0;
  Direction direction = Direction::kForward;
  std::uint8_t flags = 0;  // Those of an Event.
  std::uint16_t bytes = 0;
  FlowId flow{};  // Of a request: the one whose packet caused it.
  RadioIndex origin = 0;
  RadioIndex destination = 0;  // Of a reply or an error: the node that it is about.
  std::uint32_t origin_sequence = 0;
  std::uint32_t destination_sequence = 0;
  Time lifetime{};
  Time boarded{};
  Segment segment;  // Of a datagram, only the time of sending.

  [[nodiscard]] bool is_data() const { return kind <= Kind::kSegment; }

  void serialize(auto& archive) {
    archive(kind, ttl, hops, direction, flags, bytes, flow, origin, destination, origin_sequence,
            destination_sequence, lifetime, boarded, segment);
  }
};

/// How a flow's packet leaves the air.
enum class AirFate : std::uint8_t { kLanded, kOverflow, kNoRoute, kExpired, kLinkBroken };

}  // namespace fedsim
