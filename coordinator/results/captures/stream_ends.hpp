#pragma once

#include <cstdint>

#include "common/net/ipv4.hpp"
#include "domain_sim/kernel/counts/captures.hpp"
#include "scenarios/model/scenario.hpp"

namespace fedsim {

struct StreamEnd {
  Address address{};
  std::uint16_t port = 0;
};

struct StreamEnds {
  StreamEnd source;
  StreamEnd destination;
};

/// The addresses and ports that a stream's packets would carry on a real wire.
[[nodiscard]] StreamEnds ends_of_stream(const Scenario& scenario, const PacketStream& stream);

}  // namespace fedsim
