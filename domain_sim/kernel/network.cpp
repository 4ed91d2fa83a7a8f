#include "domain_sim/kernel/network.hpp"

#include <algorithm>
#include <numeric>
#include <utility>

#include "domain_sim/slice/routed_part.hpp"
#include "scenarios/model/offered_load.hpp"

namespace fedsim {

Network::Network(Slice slice)
    : layout_(std::make_shared<const Layout>(lay_out(std::move(slice), steps))) {
  const Slice& part = layout_->slice;
  transmitters.reserve(layout_->links.size());
  queues.reserve(layout_->links.size());
  for (const LinkLayout& link : layout_->links) {
    const SliceArc& arc = part.arcs[link.arc];
    Transmitter& transmitter = transmitters.emplace_back(arc.link);
    transmitter.chain_depth = link.chain_depth;
    transmitter.is_plain = arc.link.queue.discipline == Discipline::kDropTail &&
                           arc.link.queue.mark_threshold == 0 && arc.link.loss == 0 &&
                           !arc.can_fail && !arc.is_air && !arc.link.is_recorded() &&
                           !(arc.is_congested && layout_->owns(arc));
    queues.emplace_back(arc.link,
                        LinkQueue::Memory{.red = Red({part.seed, index(arc.id), Purpose::kQueue})});
  }

  proxies.reserve(layout_->stretches.size());
  for (const Stretch& stretch : layout_->stretches) {
    const SliceFlow& flow = part.flows[stretch.flow];
    const SliceArc& first = part.arc(flow, stretch.first_hop);
    const RandomStream draws(part.seed, index(flow.id), Purpose::kProxy);
    ProxyLink& proxy = proxies.emplace_back(first.is_congested, draws.branch(stretch.first_hop));
    for (std::uint32_t hop = stretch.first_hop; hop < stretch.end_hop; ++hop) {
      proxy.extend(part.arc(flow, hop).link, part.arc(flow, hop).can_fail);
    }
  }
  fixed_delays_.resize(proxies.size());
  flow_counters.resize(part.flows.size());
  outboxes.resize(layout_->neighbours.size());
  if (part.routed) {
    tables_.resize(part.routed->nodes.size());
    is_alerted_.resize(part.routed->routers.empty() ? 0 : part.arcs.size());
  }
}

void Network::set_horizon(Time horizon) {
  horizon_ = horizon;
  // A link must take its packets in order. Those that stopped at it came first, so it takes them
  // before any from the links above it.
  const auto depth = [this](const Event& packet) {
    return transmitters[steps[packet.place].target()].chain_depth;
  };
  std::vector<std::size_t> starts;  // In `due`, by depth.
  for (const Event& packet : postponed) {
    starts.resize(std::max<std::size_t>(starts.size(), depth(packet) + 1));
    starts[depth(packet)] += packet.time < horizon ? 1 : 0;
  }
  std::vector<Event> due(std::accumulate(starts.begin(), starts.end(), std::size_t{0}));
  std::exclusive_scan(starts.rbegin(), starts.rend(), starts.rbegin(), std::size_t{0});
  std::erase_if(postponed, [&](const Event& packet) {
    if (packet.time < horizon) {
      due[starts[depth(packet)]++] = packet;
    }
    return packet.time < horizon;
  });
  for (const Event& packet : due) {
    forward(packet);
  }
}

void Network::postpone(const Event& packet) {
  if (horizon_ < layout_->slice.duration) {
    postponed.push_back(packet);
  }
}

void Network::assume(std::size_t stretch, QueueEffect level, EffectCurve curve, float trust) {
  proxies[stretch].assume(level, curve, trust);
  const Traffic& traffic = layout_->slice.flows[layout_->stretches[stretch].flow].traffic;
  fixed_delays_[stretch] = std::min(
      proxies[stretch].transit(data_packet_bytes(traffic)) + from_seconds(level.wait_s), kMaxTime);
}

void Network::send(std::uint32_t flow, Direction direction, const Segment& segment) {
  const auto bytes = static_cast<std::uint16_t>(
      segment.payload + (segment.has(Segment::kDatagram) ? kUdpHeaderBytes : kTcpHeaderBytes));
  flow_counters[flow].sent_packets += segment.payload > 0 ? 1 : 0;
  if (layout_->send_rows > 0 && layout_->send_row_of_flow[flow] != kNoIndex) {
    SendBin& bin =
        send_meter.at(layout_->send_row_of_flow[flow] + index(direction), segment.sent_at);
    ++bin.packets;
    bin.bytes += static_cast<float>(bytes);
  }
  forward({.time = segment.sent_at,
           .data = segments.add(segment),
           .place = layout_->flows[flow].begin(direction),
           .bytes = bytes,
           .kind = EventKind::kSegment,
           .flags = segment.has(Segment::kEcnCapable) ? Event::kEcnCapable : std::uint8_t{0}});
}

bool Network::leave_path(Step& step, const Event& packet) {
  ++step.packets;
  if (step.kind() == StepKind::kEntry) {
    return enter(packet);
  }
  if (step.kind() == StepKind::kFork) {
    const Fork& fork = layout_->forks[step.target()];
    const bool is_late = packet.time >= fork.until;
    Event onward = packet;
    onward.place = is_late ? fork.later_step : packet.place + 1;
    return travel(onward, is_late);
  }
  if (step.kind() == StepKind::kSwitch) {
    const Direction direction = layout_->flows[step.target()].direction_of(packet.place);
    Event switched = packet;
    switched.place = layout_->first_step(step.target(), direction, packet.time);
    return forward(switched);
  }
  lose(packet,
       step.kind() == StepKind::kNoRoute ? &LossCauses::no_route : &LossCauses::ttl_expired);
  return false;
}

bool Network::is_cut(std::uint32_t link, Time start, Time end) const {
  return !layout_->slice.outages.empty() &&
         layout_->slice.is_cut(layout_->arc_of_link(link), start, end);
}

bool Network::cross_special_link(Step& step, Event& packet) {
  const std::uint32_t link = step.target();
  if (layout_->slice.radio && layout_->arc_of_link(link).is_air) {
    --step.packets;  // It counts once its fate is known.
    boarding.push_back(packet);
    return false;
  }
  if (is_cut(link, packet.time, packet.time)) {
    lose(packet, &LossCauses::link_down);
    return false;
  }
  Transmitter& transmitter = transmitters[link];
  LinkQueue& queue = queues[link];
  queue.apply_failure(packet.time, transmitter);
  const Time start = std::max(packet.time, transmitter.busy_until);
  const Verdict verdict = queue.admit(packet, transmitter);
  if (verdict == Verdict::kDrop || !queue.holds_packets()) {
    return transmit(link, start, verdict, packet);
  }
  if (queue.held().size() == 1) {
    if (start == packet.time) {
      dequeue(link, start);
    } else {
      events.push({.time = start, .place = link, .kind = EventKind::kDequeue});
    }
  }
  return false;
}

void Network::dequeue(std::uint32_t link, Time now) {
  LinkQueue& queue = queues[link];
  while (!queue.held().empty() && transmitters[link].busy_until <= now) {
    if (is_cut(link, queue.held().front().time, now)) {
      queue.count_loss();
      lose(queue.evict(), &LossCauses::link_down);
      continue;
    }
    Event packet;
    const Verdict verdict = queue.release(now, packet);
    if (transmit(link, now, verdict, packet)) {
      ++packet.place;
      travel(packet, false);
    }
  }
  if (!queue.held().empty()) {
    events.push(
        {.time = transmitters[link].busy_until, .place = link, .kind = EventKind::kDequeue});
  }
}

bool Network::transmit(std::uint32_t link, Time start, Verdict verdict, Event& packet) {
  meter(packet, verdict, start - packet.time);
  if (verdict == Verdict::kDrop) {
    alert(packet.place, start);
    lose(packet);
    return false;
  }
  const Time arrival = packet.time;
  packet.flags |= verdict == Verdict::kMark ? Event::kMarked : 0;
  packet.time = transmitters[link].send(start, packet.bytes);
  if (queues[link].link().is_recorded() && start < layout_->slice.duration &&
      !is_cut(link, arrival, start)) {
    record(link, start, packet);
  }
  if (is_cut(link, arrival, transmitters[link].busy_until)) {
    queues[link].expect_failure(layout_->slice.next_failure(layout_->arc_of_link(link), arrival));
  }
  if (!backgrounds_.empty() && !pass_traffic(link, packet)) {
    lose(packet);
    return false;
  }
  if (is_cut(link, arrival, packet.time)) {
    queues[link].count_loss();
    lose(packet, &LossCauses::link_down);
    return false;
  }
  if (queues[link].link().loss > 0 && is_lost_at_random(layout_->arc_of_link(link), packet)) {
    queues[link].count_loss();
    lose(packet);
    return false;
  }
  return true;
}

void Network::reset_step_meters() {
  for (Step& step : steps) {
    step = Step(step.kind(), step.target());
  }
  step_drops_.assign(steps.size(), 0);
}

void Network::add_totals(std::uint32_t step, const QueueTotals& totals) {
  steps[step].packets += totals.packets;
  steps[step].wait_ps += 1e12 * totals.wait_s;
  step_drops_[step] += totals.drops;
}

void Network::meter_step(std::uint32_t step, bool is_dropped, Time wait) {
  if (!is_dropped) {
    steps[step].wait_ps += static_cast<double>(wait.count());
  } else if (!step_drops_.empty()) {
    ++step_drops_[step];
  }
}

void Network::meter(const Event& packet, Verdict verdict, Time wait) {
  const bool is_dropped = verdict == Verdict::kDrop;
  meter_step(packet.place, is_dropped, wait);
  if (layout_->queue_rows > 0 && layout_->queue_row_of_step[packet.place] != kNoIndex) {
    queue_meter.at(layout_->queue_row_of_step[packet.place], packet.time) +=
        {1, is_dropped ? 1U : 0U, verdict == Verdict::kMark ? 1U : 0U,
         is_dropped ? 0 : to_seconds(wait)};
  }
}

bool Network::cross_proxy(Step& step, Event& packet) {
  ProxyLink& proxy = proxies[step.target()];
  const ProxyLink::Passage passage = proxy.pass(packet.time, packet.bytes);
  ++step.packets;
  meter_step(packet.place, passage.is_dropped, passage.wait);
  bool is_lost = passage.is_dropped;
  if (proxy.is_lossy()) {
    const Stretch& stretch = layout_->stretches[step.target()];
    const Slice& slice = layout_->slice;
    const SliceArc& arc = slice.arc(slice.flows[stretch.flow], stretch.first_hop);
    if (slice.is_cut(arc, packet.time, std::max(packet.time, passage.exit))) {
      lose(packet, &LossCauses::link_down);
      return false;
    }
    is_lost = is_lost || is_lost_at_random(arc, packet);
  }
  if (is_lost) {
    lose(packet);
    return false;
  }
  if (passage.is_marked && (packet.flags & Event::kEcnCapable) != 0) {
    packet.flags |= Event::kMarked;
  }
  packet.time = passage.exit;
  return true;
}

// The draw depends on the arc and the packet alone, so a proxy loses the very packets that the real
// link does.
bool Network::is_lost_at_random(const SliceArc& arc, const Event& packet) const {
  const RandomStream draws(layout_->slice.seed, index(arc.id), Purpose::kLinkLoss);
  const auto is_lost = [&](RandomStream own) { return own.uniform() < arc.link.loss; };
  const auto is_segment_lost = [&](std::uint64_t sender, const Segment& segment) {
    return is_lost(draws.branch(sender)
                       .branch(segment.sent_at.count())
                       .branch(segment.connection)
                       .branch(segment.sequence ^ scramble(segment.ack)));
  };
  if (packet.kind != EventKind::kRouted) {
    const std::uint32_t flow = index(layout_->slice.flows[flow_of_step(packet.place)].id);
    return packet.kind == EventKind::kSegment ? is_segment_lost(flow, segments[packet.data])
                                              : is_lost(draws.branch(flow).branch(packet.data));
  }
  const RoutedPacket& routed = routed_packets[packet.data];
  if (routed.cargo == RoutedPacket::Cargo::kDatagram) {
    return is_lost(draws.branch(routed.sender).branch(routed.segment.sent_at.count()));
  }
  const std::uint64_t router =
      routed.cargo == RoutedPacket::Cargo::kSession ? index(routed.destination) + 1 : 0;
  return is_segment_lost(router << 32 | routed.sender, routed.segment);
}

std::uint32_t Network::flow_of_step(std::uint32_t step) const {
  while (!steps[step].ends_path()) {
    ++step;
  }
  const Step& last = steps[step];
  return last.kind() == StepKind::kMailbox ? layout_->exits[last.target()].flow : last.target();
}

void Network::lose(const Event& packet, LossCause cause) {
  if (packet.kind == EventKind::kRouted) {
    lose_routed(packet, cause);
  } else if (packet.kind == EventKind::kDatagram || segments.take(packet.data).payload > 0) {
    const std::uint32_t flow = flow_of_step(packet.place);
    ++flow_counters[flow].lost_packets;
    if (cause != nullptr && layout_->slice.flows[flow].role == FlowRole::kHome) {
      ++(losses_[layout_->slice.flows[flow].id].causes.*cause);
    }
  }
}

void Network::receive(const Neighbour& from, const Mail& mail) {
  std::size_t next_segment = 0;
  std::size_t next_routed = 0;
  for (std::size_t at = 0; at < mail.packets.size(); ++at) {
    const Event& upcoming = mail.packets[std::min(at + kPrefetchDistance, mail.packets.size() - 1)];
    __builtin_prefetch(&steps[from.entry_steps.at(upcoming.place)]);
    Event packet = mail.packets[at];
    packet.place = from.entry_steps.at(packet.place);
    if (packet.kind == EventKind::kSegment) {
      packet.data = segments.add(mail.segments.at(next_segment++));
    } else if (packet.kind == EventKind::kRouted) {
      packet.data = routed_packets.add(mail.routed.at(next_routed++));
    }
    travel(packet, false);
  }
}

void Network::drain(Tally& tally) {
  tally.flows = std::exchange(flow_counters, {});
  tally.losses = std::exchange(losses_, {});
  tally.captures = std::exchange(captures_, {});
  if (horizon_ < layout_->slice.duration) {
    flow_counters.resize(tally.flows.size());
  }
  tally.links.reserve(queues.size());
  for (std::size_t link = 0; link < queues.size(); ++link) {
    tally.links.push_back(queues[link].drain(horizon_, transmitters[link]));
  }
}

}  // namespace fedsim
