#pragma once

#include <cstdint>
#include <optional>
#include <vector>

#include "domain_sim/kernel/network.hpp"

namespace fedsim {

struct WaitingPacket {
  Event packet;
  /// Its position in its link's queue, if it has been held there since its time.
  std::optional<std::uint32_t> turn;
};

/// Takes packets and queues out of a drained network, and puts them into a new one.
class StatePort {
 public:
  explicit StatePort(Network& network) : network_(&network) {}

  [[nodiscard]] static std::vector<WaitingPacket> packets_in(const Network& network);
  [[nodiscard]] static const Segment& header_of(const Network& network, const Event& packet) {
    return network.segments()[packet.slot()];
  }

  void put_link(std::uint32_t link, const QueueMemory& memory) const {
    network_->links_.take_over(link, memory, network_->horizon_);
  }
  /// Makes a packet the network's. One of the next three must follow.
  void adopt(Event& packet, const Segment* header) const;
  void put_on_way(const Event& packet) const;
  void put_in_queue(const Event& packet) const;
  void lose(const Event& packet, LossCause cause) const { network_->lose(packet, cause); }

  /// For a network whose work another simulator has done.
  void forget_events() const;

 private:
  Network* network_;
};

}  // namespace fedsim
