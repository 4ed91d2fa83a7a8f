#pragma once

#include <cstdint>
#include <vector>

#include "bgp/messages/bgp_message.hpp"
#include "common/ids.hpp"
#include "domain_sim/tcp/segment.hpp"

namespace fedsim {

/// A BGP message in a TCP stream. It travels with the segment that holds its last byte.
struct StreamMessage {
  std::uint64_t end = 0;  // The length of the stream up to its end.
  BgpMessage message;

  void serialize(auto& archive) { archive(end, message); }
};

/// What a packet of a BGP session carries with it. It looks up a table at every node.
struct SessionPacket {
  Address address{};
  NodeId destination{};
  std::uint32_t sender = 0;  // Its place among the neighbours of the destination.
  std::uint8_t ttl = 0;
  Segment segment;
  std::vector<StreamMessage> messages;

  void serialize(auto& archive) { archive(address, destination, sender, ttl, segment, messages); }
};

}  // namespace fedsim
