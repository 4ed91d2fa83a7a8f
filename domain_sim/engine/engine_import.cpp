// Puts parcels into a new engine.

#include <algorithm>
#include <tuple>

#include "domain_sim/engine/engine.hpp"
#include "domain_sim/kernel/state_port.hpp"

namespace fedsim {
namespace {

/// Finds the step at which each moving packet goes on.
class PacketImporter {
 public:
  explicit PacketImporter(Network& network)
      : network_(network), port_(network), layout_(network.layout()) {}

  void add(std::uint32_t flow, std::vector<MovingPacket> packets) {
    const Slice& slice = layout_.slice;
    for (MovingPacket& packet : packets) {
      packet.event.place +=
          slice.leg_at(slice.flows[flow], packet.direction, packet.leg_from).first_hop;
    }
    // The packet that is furthest along comes first, so that none overtakes another.
    std::ranges::sort(packets, {}, [](const MovingPacket& packet) {
      return std::tuple(packet.direction, ~packet.event.place, packet.event.time);
    });
    for (const MovingPacket& packet : packets) {
      add(flow, packet);
    }
  }

  void finish() {
    std::ranges::sort(held_, {}, [](const WaitingPacket& each) {
      return std::tuple(each.packet.time, each.turn, each.packet.place);
    });
    for (const WaitingPacket& each : held_) {
      port_.put_in_queue(each.packet);
    }
  }

 private:
  [[nodiscard]] std::uint32_t next_stop(std::uint32_t flow, const MovingPacket& packet) const {
    const FlowLayout& place = layout_.flows[flow];
    const bool has_proxies = layout_.slice.border == Border::kProxy;
    for (auto step = layout_.first_step(flow, packet.direction, packet.leg_from);
         step < place.end(packet.direction); ++step) {
      const Step each = network_.step(step);
      const std::uint32_t hop = layout_.hop_of_step[step];
      const bool passes_on =
          each.is_proxy() || each.kind() == StepKind::kMailbox ||
          each.kind() == StepKind::kDiscard ||
          (each.kind() == StepKind::kFork && packet.turn && hop == packet.event.place);
      if (!passes_on && hop >= packet.event.place) {
        return hop == packet.event.place || has_proxies ? step : kNoIndex;
      }
      if (has_proxies && each.ends_path()) {
        break;
      }
    }
    return kNoIndex;
  }

  void add(std::uint32_t flow, const MovingPacket& moving) {
    const SliceFlow& spec = layout_.slice.flows[flow];
    const std::uint32_t step = next_stop(flow, moving);
    if (step == kNoIndex) {
      return;
    }
    Event packet = moving.event;
    packet.place = step;
    const bool is_segment = moving.segment && spec.has_loop();
    if (moving.segment && !is_segment) {
      packet.kind = EventKind::kDatagram;
      packet.data = moving.segment->sent_at.count();
    }
    port_.adopt(packet, is_segment ? &*moving.segment : nullptr);
    if (moving.turn && layout_.hop_of_step[step] == moving.event.place) {
      held_.push_back({packet, moving.turn});
      return;
    }

    // Hops that are a proxy here are crossed as if idle.
    packet.time = std::max(packet.time, network_.horizon());
    for (auto hop = moving.event.place; hop < layout_.hop_of_step[step]; ++hop) {
      const SliceArc& arc = layout_.slice.arc(spec, hop);
      const Time arrival = std::min(packet.time, kMaxTime);
      packet.time = arrival + idle_passage(arc.link, packet.bytes);
      if (layout_.slice.is_cut(arc, arrival, packet.time)) {
        port_.lose(packet, &LossCauses::link_down);
        return;
      }
    }
    if (step == last_.place) {
      packet.time = std::max(packet.time, last_.time + Time{1});
    }
    last_ = packet;
    if (step > 0 && network_.step(step - 1).kind() == StepKind::kProxy) {
      network_.stand_ins().proxy(network_.step(step - 1).target()).keep_behind(packet.time);
    }
    port_.put_on_way(packet);
  }

  Network& network_;
  StatePort port_;
  const Layout& layout_;
  /// Packets can join a queue at the same time, and then their turns decide.
  std::vector<WaitingPacket> held_;
  Event last_{.place = kNoIndex};
};

void import_arc(Network& network, const ArcParcel& arc) {
  const Layout& layout = network.layout();
  const auto id_of = [&](const LinkLayout& link) { return layout.slice.arcs[link.arc].id; };
  const auto found = std::ranges::lower_bound(layout.links, arc.id, {}, id_of);
  if (found == layout.links.end() || id_of(*found) != arc.id) {
    return;
  }
  StatePort(network).put_link(static_cast<std::uint32_t>(found - layout.links.begin()), arc.queue);
}

}  // namespace

void Engine::import_state(std::span<const Parcel> parcels) {
  const Slice& slice = layout().slice;
  PacketImporter packets(network_);
  for (const Parcel& parcel : parcels) {
    for (const ArcParcel& arc : parcel.arcs) {
      import_arc(network_, arc);
    }
    for (const FlowParcel& state : parcel.flows) {
      const std::uint32_t flow = slice.find_flow(state.id);
      if (flow == kNoIndex) {
        continue;
      }
      if (UdpSource::Clock* clock = sources_.clock_of(flow); state.udp && clock != nullptr) {
        *clock = *state.udp;
      }
      tcp_.import_flow(flow, state.tcp);
      packets.add(flow, state.packets);
    }
  }
  packets.finish();
}

}  // namespace fedsim
