#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "common/ids.hpp"
#include "common/units/time.hpp"
#include "scenarios/routing/legs.hpp"

namespace fedsim {

/// One end of a connection, or with the number 0 the receiver of one host's datagrams.
struct EndKey {
  NodeId client{};
  NodeId server{};
  std::uint32_t number = 0;
  Direction side = Direction::kForward;  // In which it sends.

  [[nodiscard]] bool is_client() const { return side == Direction::kForward; }
  [[nodiscard]] NodeId host() const { return is_client() ? client : server; }
  [[nodiscard]] EndKey far_end() const { return {client, server, number, opposite(side)}; }

  friend auto operator<=>(const EndKey&, const EndKey&) = default;
  void serialize(auto& archive) { archive(client, server, number, side); }
};

/// Bytes that a program has written. They go straight to the process of the receiver, which hands
/// them over once the packets that stand for them have arrived.
struct Payload {
  EndKey to;
  std::uint64_t serial = 0;  // Of a datagram.
  Time sent_at{};
  std::string bytes;

  void serialize(auto& archive) { archive(to, serial, sent_at, bytes); }
};

using Payloads = std::vector<Payload>;

}  // namespace fedsim
