// Puts parcels into a new engine.

#include <algorithm>
#include <tuple>

#include "domain_sim/engine/engine.hpp"

namespace fedsim {
namespace {

/// Finds the step at which each moving packet goes on.
class PacketImporter {
 public:
  explicit PacketImporter(Network& network) : network_(network), layout_(network.layout()) {}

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
    std::sort(network_.postponed.begin(), network_.postponed.end());
    std::sort(held_.begin(), held_.end());
    for (const auto& [arrival, turn, packet] : held_) {
      const std::uint32_t link = network_.steps[packet.place].target();
      if (network_.queues[link].held().empty()) {
        const Time start = std::max(network_.horizon(), network_.transmitters[link].busy_until);
        network_.events.push({.time = start, .place = link, .kind = EventKind::kDequeue});
      }
      network_.queues[link].hold(packet);
    }
  }

 private:
  [[nodiscard]] std::uint32_t next_stop(std::uint32_t flow, const MovingPacket& packet) const {
    const FlowLayout& place = layout_.flows[flow];
    const bool has_proxies = layout_.slice.border == Border::kProxy;
    for (auto step = layout_.first_step(flow, packet.direction, packet.leg_from);
         step < place.end(packet.direction); ++step) {
      const Step& each = network_.steps[step];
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
    if (moving.segment && spec.has_loop()) {
      packet.data = network_.segments.add(*moving.segment);
    } else if (moving.segment) {
      packet.kind = EventKind::kDatagram;
      packet.data = moving.segment->sent_at.count();
    }
    if (moving.turn && layout_.hop_of_step[step] == moving.event.place) {
      held_.emplace_back(packet.time, *moving.turn, packet);
      return;
    }

    // Hops that are a proxy here are crossed as if idle.
    packet.time = std::max(packet.time, network_.horizon());
    for (auto hop = moving.event.place; hop < layout_.hop_of_step[step]; ++hop) {
      const SliceArc& arc = layout_.slice.arc(spec, hop);
      const Time arrival = std::min(packet.time, kMaxTime);
      packet.time = Transmitter(arc.link).send(arrival, packet.bytes);
      if (layout_.slice.is_cut(arc, arrival, packet.time)) {
        network_.lose(packet, &LossCauses::link_down);
        return;
      }
    }
    if (step == last_.place) {
      packet.time = std::max(packet.time, last_.time + Time{1});
    }
    last_ = packet;
    if (step > 0 && network_.steps[step - 1].kind() == StepKind::kProxy) {
      network_.proxies[network_.steps[step - 1].target()].keep_behind(packet.time);
    }
    const Step& stop = network_.steps[step];
    if (stop.kind() == StepKind::kLink && network_.transmitters[stop.target()].chain_depth > 0) {
      network_.postponed.push_back(packet);
    } else {
      network_.events.push(packet);
    }
  }

  Network& network_;
  const Layout& layout_;
  /// Packets can join a queue at the same time, and then their turns decide.
  std::vector<std::tuple<Time, std::uint32_t, Event>> held_;
  Event last_{.place = kNoIndex};
};

void import_arc(Network& network, const ArcParcel& arc) {
  const Layout& layout = network.layout();
  const auto id_of = [&](const LinkLayout& link) { return layout.slice.arcs[link.arc].id; };
  const auto found = std::ranges::lower_bound(layout.links, arc.id, {}, id_of);
  if (found == layout.links.end() || id_of(*found) != arc.id) {
    return;
  }
  const auto link = found - layout.links.begin();
  network.transmitters[link].busy_until = arc.busy_until;
  network.queues[link] = LinkQueue(layout.slice.arcs[found->arc].link, arc.queue);
  network.queues[link].restart_counts(network.horizon(), network.transmitters[link]);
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
      if (const std::uint32_t source = udp_source_of(flow); state.udp && source != kNoIndex) {
        udp_sources_[source].clock = *state.udp;
      }
      tcp_.import_flow(flow, state.tcp);
      packets.add(flow, state.packets);
    }
  }
  packets.finish();
}

}  // namespace fedsim
