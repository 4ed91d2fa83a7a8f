#include "domain_sim/models/traffic/sources.hpp"

#include <algorithm>
#include <utility>

#include "domain_sim/tcp/tcp_context.hpp"

namespace fedsim {
namespace {

/// So many datagrams share the cost of one timer, and of fetching their source.
constexpr std::uint32_t kMostDatagramsAtOnce = 32;

}  // namespace

Event Sources::Replayer::next_packet(const Layout& layout) const {
  const std::uint16_t bytes = source.next_bytes();
  return {.time = source.next_time(),
          .data = static_cast<std::uint64_t>(source.next_time().count()),
          .place = layout.flows[flow].begin(direction),
          .bytes = bytes,
          .flags = uses_ecn && bytes > kTcpHeaderBytes ? Event::kEcnCapable : std::uint8_t{0}};
}

Sources::Sources(const Layout& layout) {
  const Slice& slice = layout.slice;
  for (std::uint32_t flow = 0; flow < slice.flows.size(); ++flow) {
    const SliceFlow& spec = slice.flows[flow];
    const FlowLayout& place = layout.flows[flow];
    if (!layout.stretches.empty()) {
      source_of_step_.resize(place.step_bounds.back(), static_cast<std::uint32_t>(udp_.size()));
    }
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
        udp_.emplace_back(spec.traffic, draws, flow, place.begin(direction),
                          is_pulled(slice, spec));
      }
    }
  }
}

[[gnu::always_inline]] inline void Sources::plan_send(HostPort port, std::uint32_t source) const {
  if (const UdpSource& udp = udp_[source]; udp.clock.next < kNever) {
    port.set_timer({.time = udp.clock.next,
                    .data = source,
                    .place = udp.first_step,
                    .kind = EventKind::kSend});
  }
}

void Sources::start(HostPort port) const {
  for (std::uint32_t source = 0; source < udp_.size(); ++source) {
    plan_send(port, source);
  }
}

void Sources::preview(HostPort port, std::span<const Event> events) const {
  for (const Event& event : events) {
    port.preview(event);
    prefetch_item(udp_, event.data & -static_cast<std::uint64_t>(event.kind == EventKind::kSend));
  }
}

void Sources::on_send(HostPort port, const Event& timer) {
  const auto source = static_cast<std::uint32_t>(timer.data);
  UdpSource& udp = udp_[source];
  if (udp.is_pulled) {
    pull(port, source);
    return;
  }
  const Time until = port.foresight(timer.time);
  const bool is_chained = port.is_chained(udp.first_step);
  std::uint32_t sent = 0;
  do {
    port.send_ahead(udp.emit(), is_chained || sent == 0);
  } while (++sent < kMostDatagramsAtOnce && udp.clock.next < until);
  port.counters(udp.flow).sent_packets += sent;
  plan_send(port, source);
}

void Sources::pull(HostPort port, std::uint32_t source) {
  UdpSource& udp = udp_[source];
  while (udp.clock.next < port.horizon()) {
    ++port.counters(udp.flow).sent_packets;
    Event packet = udp.emit();
    packet.flags = Event::kPullsNext;
    if (port.send(packet)) {
      return;
    }
  }
  plan_send(port, source);
}

void Sources::catch_up(HostPort port) {
  for (UdpSource& udp : udp_) {
    while (udp.clock.next < port.horizon()) {
      ++port.counters(udp.flow).sent_packets;
      port.send(udp.emit());
    }
  }
}

void Sources::on_replay(HostPort port, const Event& timer) {
  Replayer& replayer = replayers_[timer.data];
  port.send(replayer.next_packet(port.layout()));
  replayer.source.advance();
  plan_replay(port, timer.data);
}

void Sources::replay(HostPort port, std::size_t replayer, std::vector<SendBin> bins, Time start,
                     Time end) {
  replayers_[replayer].source.replay(std::move(bins), start, end);
  plan_replay(port, replayer);
}

void Sources::plan_replay(HostPort port, std::size_t replayer) const {
  if (const Time time = replayers_[replayer].source.next_time(); time < kNever) {
    port.set_timer({.time = time,
                    .data = replayer,
                    .place = replayers_[replayer].flow,
                    .kind = EventKind::kReplay});
  }
}

void Sources::hand_over(const Layout& layout, Time until,
                        const std::function<void(const Event&)>& send) {
  for (UdpSource& udp : udp_) {
    while (udp.clock.next < until) {
      send(udp.emit());
    }
  }
  for (Replayer& replayer : replayers_) {
    for (; replayer.source.next_time() < until; replayer.source.advance()) {
      send(replayer.next_packet(layout));
    }
  }
}

const UdpSource::Clock* Sources::clock_of(std::uint32_t flow) const {
  const auto source = std::ranges::lower_bound(udp_, flow, {}, &UdpSource::flow);
  return source != udp_.end() && source->flow == flow ? &source->clock : nullptr;
}

UdpSource::Clock* Sources::clock_of(std::uint32_t flow) {
  return const_cast<UdpSource::Clock*>(std::as_const(*this).clock_of(flow));
}

void Sources::plan_future(const Slice& slice, const Slice& warm_up, const Sources& fresh,
                          Time now) {
  for (std::uint32_t source = 0; source < udp_.size(); ++source) {
    UdpSource& udp = udp_[source];
    const Traffic& traffic = slice.flows[udp.flow].traffic;
    // A clock looks ahead to the stop, so for another stop it is wound up again.
    if (traffic.start >= now || traffic.stop != warm_up.flows[udp.flow].traffic.stop) {
      for (udp = fresh.udp_[source]; udp.clock.next < now;) {
        udp.emit();
      }
    }
  }
}

}  // namespace fedsim
