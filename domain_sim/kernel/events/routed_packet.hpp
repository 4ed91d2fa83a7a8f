#pragma once

#include <cstdint>
#include <vector>

#include "bgp/messages/bgp_message.hpp"
#include "domain_sim/tcp/segment.hpp"
#include "scenarios/routing/routes.hpp"

namespace fedsim {

/// A BGP message in a TCP stream. It travels with the segment that holds its last byte.
struct StreamMessage {
  std::uint64_t end = 0;  // The length of the stream up to its end.
  BgpMessage message;

  void serialize(auto& archive) { archive(end, message); }
};

/// What a packet that follows tables carries with it.
struct RoutedPacket {
  enum class Cargo : std::uint8_t { kDatagram, kSegment, kSession };

  Address address{};
  NodeId destination{};
  /// The id of its flow, or the sender's place among the neighbours of the destination.
  std::uint32_t sender = 0;
  Cargo cargo = Cargo::kDatagram;
  Direction direction = Direction::kForward;
  std::uint8_t ttl = kTimeToLive;
  Segment segment;  // Of a datagram, only the time of sending.
  std::vector<StreamMessage> messages;

  void serialize(auto& archive) {
    archive(address, destination, sender, cargo, direction, ttl, segment, messages);
  }
};

}  // namespace fedsim
