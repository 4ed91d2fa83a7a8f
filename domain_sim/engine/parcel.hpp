#pragma once

#include <optional>
#include <string>
#include <vector>

#include "domain_sim/kernel/links/queue_memory.hpp"
#include "domain_sim/models/traffic/tcp_hosts.hpp"
#include "domain_sim/models/traffic/udp_source.hpp"

namespace fedsim {

// State in terms that mean the same in every slice. Shadows, a flow's change of home and
// repartitioning all move it this way.

struct MovingPacket {
  Event event;  // Its place is the hop that it is about to take, counted from its path's first.
  Direction direction = Direction::kForward;
  /// Its position in that hop's queue, if it has been held there since its time.
  std::optional<std::uint32_t> turn;
  std::optional<Segment> segment;
  Time leg_from{};

  void serialize(auto& archive) { archive(event, direction, turn, segment, leg_from); }
};

struct FlowParcel {
  FlowId id{};
  std::optional<UdpSource::Clock> udp;
  TcpFlowState tcp;
  std::vector<MovingPacket> packets;

  void serialize(auto& archive) { archive(id, udp, tcp, packets); }
};

struct ArcParcel {
  ArcId id{};
  QueueMemory queue;

  void serialize(auto& archive) { archive(id, queue); }
};

/// Both lists are in the order of their ids.
struct Parcel {
  std::vector<FlowParcel> flows;
  std::vector<ArcParcel> arcs;
  std::string radio;  // Radios, and what the flows have in the air; see RadioField.

  void serialize(auto& archive) { archive(flows, arcs, radio); }
};

}  // namespace fedsim
