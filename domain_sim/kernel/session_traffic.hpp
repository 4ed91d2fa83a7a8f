#pragma once

#include <cstdint>
#include <map>
#include <vector>

#include "common/containers/pool.hpp"
#include "domain_sim/kernel/events/session_packet.hpp"
#include "proxy/stand_ins/proxy_link.hpp"

namespace fedsim {

/// What a network keeps for the packets of its routers. Only RouterPort gives it meaning.
struct SessionTraffic {
  /// What traffic that is simulated elsewhere does to the packets on a link.
  struct Background {
    ProxyLink queue{true, {}};
    float loss = 0;

    void serialize(auto& archive) { archive(queue, loss); }
  };

  Pool<SessionPacket> packets;
  std::uint64_t held_packets = 0;                   // In queues.
  std::vector<bool> is_alerted;                     // By arc; empty without BGP.
  std::map<std::uint32_t, Background> backgrounds;  // By link.

  void serialize(auto& archive) { archive(packets, held_packets, is_alerted, backgrounds); }
};

}  // namespace fedsim
