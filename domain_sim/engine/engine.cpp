#include "domain_sim/engine/engine.hpp"

#include <algorithm>
#include <utility>

#include "domain_sim/slice/routed_part.hpp"

namespace fedsim {

Engine::Engine(Slice slice, Time now, std::span<const Parcel> parcels, RadioBox radios)
    : network_(std::move(slice)),
      tcp_(network_.layout()),
      control_(network_),
      radios_(std::move(radios)),
      drained_until_(now),
      clock_(now) {
  if (std::optional<Regions> regions = find_regions(network_)) {
    regions_ = std::make_shared<const Regions>(std::move(*regions));
  }
  network_.set_horizon(now);
  add_sources();
  import_state(parcels);
  join_radios(parcels);
  for (std::uint32_t source = 0; source < udp_sources_.size(); ++source) {
    plan_send(source);
  }
  tcp_.start(network_, now);
}

Event Engine::Replayer::next_packet(const Layout& layout) const {
  const std::uint16_t bytes = source.next_bytes();
  return {.time = source.next_time(),
          .data = static_cast<std::uint64_t>(source.next_time().count()),
          .place = layout.flows[flow].begin(direction),
          .bytes = bytes,
          .flags = uses_ecn && bytes > kTcpHeaderBytes ? Event::kEcnCapable : std::uint8_t{0}};
}

void Engine::add_sources() {
  const Slice& slice = layout().slice;
  std::vector<std::uint32_t> source_of_flow(slice.flows.size());
  for (std::uint32_t flow = 0; flow < slice.flows.size(); ++flow) {
    const SliceFlow& spec = slice.flows[flow];
    const FlowLayout& place = layout().flows[flow];
    for (const Direction direction : kDirections) {
      if (!place.sends[index(direction)]) {
        continue;
      }
      const RandomStream draws(slice.seed, index(spec.id), Purpose::kArrivals);
      if (spec.role == FlowRole::kReplay) {
        const TcpSpec& tcp = spec.traffic.profile->tcp;
        replayers_.push_back({ProxySource(draws.branch(index(direction))), flow, direction,
                              uses_ecn(tcp, congestion_control(tcp.congestion))});
      } else if (!spec.traffic.uses_tcp()) {
        source_of_flow[flow] = static_cast<std::uint32_t>(udp_sources_.size());
        udp_sources_.emplace_back(spec.traffic, draws, flow, place.begin(direction),
                                  is_pulled(slice, spec));
      }
    }
  }
  if (!layout().stretches.empty()) {
    for (std::uint32_t flow = 0; flow < slice.flows.size(); ++flow) {
      source_of_step_.resize(layout().flows[flow].step_bounds.back(), source_of_flow[flow]);
    }
  }
}

[[gnu::always_inline]] inline Event Engine::emit(UdpSource& source) {
  ++network_.flow_counters[source.flow].sent_packets;
  return source.emit();
}

[[gnu::always_inline]] inline void Engine::plan_send(std::uint32_t source) {
  const UdpSource& udp = udp_sources_[source];
  if (udp.clock.next < kNever) {
    network_.events.push(
        {.time = udp.clock.next, .data = source, .place = udp.flow, .kind = EventKind::kSend});
  }
}

// Waiting for memory takes most of an event's time.
[[gnu::always_inline]] inline void Engine::prefetch(const Event& event) const {
  if (event.kind == EventKind::kSend) {
    __builtin_prefetch(&udp_sources_[event.data]);
    __builtin_prefetch(&network_.flow_counters[event.place]);
  } else if (event.is_packet() && event.bytes > 0) {
    __builtin_prefetch(&network_.steps[event.place]);
    if (event.kind == EventKind::kSegment) {
      __builtin_prefetch(&network_.segments[event.data].sequence);
      __builtin_prefetch(&network_.segments[event.data].opened_at);
    }
  }
}

bool Engine::run_wires(Time limit, std::uint64_t most_events) {
  Event event{.time = clock_};
  events_ += most_events;
  for (; most_events > 0 && network_.events.pop_before(limit, event); --most_events) {
    prefetch(network_.events.upcoming());
    if (event.kind == EventKind::kDatagram) {
      if ((event.flags & Event::kPullsNext) != 0) {
        event.flags &= ~Event::kPullsNext;
        pull(source_of_step_[event.place]);
      }
    } else if (event.kind == EventKind::kSend && !udp_sources_[event.data].is_pulled) {
      const auto source = static_cast<std::uint32_t>(event.data);
      event = emit(udp_sources_[source]);
      plan_send(source);
    } else if (event.kind != EventKind::kSegment) {
      handle_other(Event(event));
      continue;
    } else if (network_.is_at_sink(event)) {
      tcp_.on_segment(network_, Event(event));
      continue;
    }
    network_.forward(event);
  }
  events_ -= most_events;
  clock_ = event.time;
  return most_events > 0;
}

void Engine::arrive(Event packet) {
  const std::uint32_t node = network_.steps[packet.place].target();
  if (network_.routed_packets[packet.data].destination != layout().slice.routed->nodes[node]) {
    network_.route(node, packet);
    return;
  }
  RoutedPacket routed = network_.routed_packets.take(packet.data);
  if (routed.cargo == RoutedPacket::Cargo::kSession) {
    control_.on_packet(network_, node, packet.time, std::move(routed));
    return;
  }
  const std::uint32_t flow = layout().slice.find_flow(id_at<FlowId>(routed.sender));
  if (routed.cargo == RoutedPacket::Cargo::kDatagram) {
    network_.deliver_datagram(flow, packet.bytes, packet.time - routed.segment.sent_at);
  } else {
    packet.data = network_.segments.add(routed.segment);
    packet.place = layout().flows[flow].begin(routed.direction);
    tcp_.on_segment(network_, packet);
  }
}

void Engine::handle_other(const Event& event) {
  switch (event.kind) {
    case EventKind::kRouted:
      arrive(event);
      break;
    case EventKind::kOrders:
      control_.on_orders(network_, event.time);
      break;
    case EventKind::kAlert:
      control_.on_alert(network_, event);
      break;
    case EventKind::kRouterTimer:
      control_.on_router_timer(network_, event);
      break;
    case EventKind::kSessionTimer:
      control_.on_session_timer(network_, event);
      break;
    case EventKind::kDequeue:
      network_.dequeue(event.place, event.time);
      break;
    case EventKind::kSend:
      pull(static_cast<std::uint32_t>(event.data));
      break;
    case EventKind::kReplay: {
      Replayer& replayer = replayers_[event.data];
      network_.forward(replayer.next_packet(layout()));
      replayer.source.advance();
      plan_replay(event.data);
      break;
    }
    case EventKind::kStop:
      tcp_.on_stop(network_, event);
      break;
    case EventKind::kOpen:
      tcp_.on_open(network_, event);
      break;
    default:
      tcp_.on_timeout(network_, event);
  }
}

[[gnu::always_inline]] inline void Engine::pull(std::uint32_t source) {
  UdpSource& udp = udp_sources_[source];
  while (udp.clock.next < network_.horizon()) {
    Event packet = emit(udp);
    packet.flags = Event::kPullsNext;
    if (network_.forward(packet)) {
      return;
    }
  }
  plan_send(source);
}

void Engine::replay(std::size_t replayer, std::vector<SendBin> bins, Time start, Time end) {
  replayers_[replayer].source.replay(std::move(bins), start, end);
  plan_replay(replayer);
}

void Engine::plan_replay(std::size_t replayer) {
  if (const Time time = replayers_[replayer].source.next_time(); time < kNever) {
    network_.events.push({.time = time,
                          .data = replayer,
                          .place = replayers_[replayer].flow,
                          .kind = EventKind::kReplay});
  }
}

Tally Engine::drain() {
  // Pulled sources lag behind the clock. They catch up, so that the state can move.
  for (UdpSource& udp : udp_sources_) {
    while (udp.clock.next < network_.horizon()) {
      network_.forward(emit(udp));
    }
  }
  Tally tally{.start = drained_until_, .end = network_.horizon(), .transfers = tcp_.take_records()};
  drained_until_ = clock_ = tally.end;
  network_.drain(tally);
  drain_radios(tally);
  control_.drain(tally, tally.end == layout().slice.duration);
  if (tally.end == layout().slice.duration) {
    const std::vector<TransferRecord> open = tcp_.open_transfers();
    tally.transfers.insert(tally.transfers.end(), open.begin(), open.end());
  }
  return tally;
}

}  // namespace fedsim
