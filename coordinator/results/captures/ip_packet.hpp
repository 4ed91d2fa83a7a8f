#pragma once

#include <cstddef>
#include <string>

#include "domain_sim/kernel/counts/captures.hpp"
#include "scenarios/model/scenario.hpp"

namespace fedsim {

struct IpPacket {
  std::string bytes;
  std::size_t length = 0;  // More than the bytes, if the payload is left out.
};

/// Makes IPv4 and UDP or TCP headers with checksums. A flow's payload is zeros. That of a BGP
/// session is left out, since zeros would be a broken message.
[[nodiscard]] IpPacket encode_ip_packet(const Scenario& scenario, const CapturedPacket& packet);

}  // namespace fedsim
