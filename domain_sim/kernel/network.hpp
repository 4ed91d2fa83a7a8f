#pragma once

#include <cstdint>
#include <map>
#include <memory>
#include <vector>

#include "common/containers/pool.hpp"
#include "common/net/prefix_map.hpp"
#include "domain_sim/kernel/counts/tally.hpp"
#include "domain_sim/kernel/events/event_queue.hpp"
#include "domain_sim/kernel/layout/layout.hpp"
#include "domain_sim/kernel/links/link_queue.hpp"
#include "domain_sim/kernel/mail.hpp"
#include "proxy/stand_ins/proxy_link.hpp"
#include "proxy/summary/binned_meter.hpp"

namespace fedsim {

/// Moves packets along their steps. It is a plain value: a copy is a rollback point.
///
/// A packet runs ahead of the clock for as long as nothing can come between: through proxies, and
/// through links in a chain. It never runs past the horizon, where the counters are read.
class Network {
 public:
  /// Null for a queue, or chance.
  using LossCause = std::uint64_t LossCauses::*;

  explicit Network(Slice slice);

  [[nodiscard]] const Layout& layout() const { return *layout_; }
  [[nodiscard]] std::shared_ptr<const Layout> share_layout() const { return layout_; }
  [[nodiscard]] Time horizon() const { return horizon_; }
  /// Moves the horizon on, and with it the packets that had stopped at the old one.
  void set_horizon(Time horizon);

  /// Takes a packet that is at its step now. Returns false if it was lost before it came to rest.
  [[gnu::always_inline]] bool forward(const Event& packet) { return travel(packet, true); }
  /// Sends a TCP segment from the start of a flow's path.
  void send(std::uint32_t flow, Direction direction, const Segment& segment);
  /// Lets the next packet leave a queue that holds packets.
  void dequeue(std::uint32_t link, Time now);
  /// Takes the packets that a neighbour sent.
  void receive(const Neighbour& from, const Mail& mail);

  [[gnu::always_inline]] void deliver_datagram(std::uint32_t flow, std::uint16_t bytes,
                                               Time delay) {
    FlowCounters& counters = flow_counters[flow];
    ++counters.received_packets;
    counters.received_bytes += bytes - kUdpHeaderBytes;
    counters.delay += delay;
  }
  /// Counts a packet that is at its step as lost.
  void lose(const Event& packet, LossCause cause = nullptr);

  // For a packet that radios have carried. It has the step and the time at which it boarded.
  void land(Event packet, Time now);
  void lose_in_air(const Event& packet, LossCause cause);

  // For a slice whose packets follow tables. A node is a place in its list of them.
  void set_route(const ForwardingChange& change);
  /// Sends a packet that is at a node on, by the node's table.
  bool route(std::uint32_t node, Event packet);
  /// Sends a session's packet on an arc, or if there is none by the table.
  void send_routed(std::uint32_t node, ArcId arc, RoutedPacket packet);
  /// Tells the routers at both ends of a step's link, once, that it may lose packets.
  void alert(std::uint32_t step, Time now);
  [[nodiscard]] bool is_alerted(std::uint32_t step) const { return is_alerted_[step / 2]; }
  /// Lets packets on an arc meet traffic that is simulated elsewhere.
  void assume_traffic(ArcId arc, QueueEffect effect);
  void assume_no_traffic();

  /// Gives a stretch's proxy its guess; see ProxyLink::assume.
  void assume(std::size_t stretch, QueueEffect level, EffectCurve curve = {}, float trust = 0);

  /// Returns the counts up to the horizon, and starts again from there.
  void drain(Tally& tally);

  /// Whether a packet has arrived at the end of its path.
  [[nodiscard]] bool is_at_sink(const Event& packet) const {
    return steps[packet.place].kind() == StepKind::kSink;
  }
  [[nodiscard]] std::uint32_t flow_of_step(std::uint32_t step) const;

  /// What a step has done since the meters were reset. Only for a slice with proxies.
  [[nodiscard]] QueueTotals totals_of(std::uint32_t step) const {
    return {steps[step].packets, step_drops_[step], 0, steps[step].wait_ps * 1e-12};
  }
  void reset_step_meters();
  /// Counts what another simulator has done at a step.
  void add_totals(std::uint32_t step, const QueueTotals& totals);

  /// Loads only into a network that was made from the same slice. The meters and the proxies'
  /// guesses are left out, as each attempt sets them afresh.
  void serialize(auto& archive) {
    archive(events, segments, routed_packets, horizon_, losses_, tables_, is_alerted_, backgrounds_,
            captures_);
    archive.flat(flow_counters);
    archive.flat(postponed);
    for (std::size_t link = 0; link < queues.size(); ++link) {
      archive(transmitters[link], queues[link]);
    }
    for (ProxyLink& proxy : proxies) {
      archive(proxy);
    }
    for (Mail& mail : outboxes) {
      archive(mail, mail.earliest);
    }
  }

  EventQueue events;
  std::vector<Step> steps;
  std::vector<Transmitter> transmitters;
  std::vector<LinkQueue> queues;
  std::vector<ProxyLink> proxies;
  std::vector<FlowCounters> flow_counters;
  Pool<Segment> segments;
  Pool<RoutedPacket> routed_packets;
  /// Packets that reach a chained link at or after the horizon, unless the run ends there.
  std::vector<Event> postponed;
  /// Packets that have come to an air link. The radios take them after each event.
  std::vector<Event> boarding;
  std::vector<Mail> outboxes;  // By neighbour.
  BinnedMeter<QueueTotals> queue_meter;
  BinnedMeter<SendBin> send_meter;

 private:
  /// In a table: the packets go no further.
  static constexpr std::uint32_t kNoWayOn = kNoIndex - 1;

  /// What traffic that is simulated elsewhere does to the packets on a link.
  struct Background {
    ProxyLink queue{true, {}};
    float loss = 0;

    void serialize(auto& archive) { archive(queue, loss); }
  };

  bool travel(const Event& start, bool is_present);
  void postpone(const Event& packet);
  [[nodiscard]] bool is_cut(std::uint32_t link, Time start, Time end) const;
  void record(std::uint32_t link, Time start, const Event& packet);
  [[nodiscard]] CapturedPacket describe(std::uint32_t link, Time start, const Event& packet) const;
  bool cross_special_link(Step& step, Event& packet);
  bool transmit(std::uint32_t link, Time start, Verdict verdict, Event& packet);
  void meter_step(std::uint32_t step, bool is_dropped, Time wait);
  void meter(const Event& packet, Verdict verdict, Time wait);
  bool cross_proxy(Step& step, Event& packet);
  [[nodiscard]] bool is_lost_at_random(const SliceArc& arc, const Event& packet) const;
  void post(const Exit& exit, Event packet);
  bool leave_path(Step& step, const Event& packet);
  bool enter(const Event& packet);
  void lose_routed(const Event& packet, LossCause cause);
  bool pass_traffic(std::uint32_t link, Event& packet);

  std::shared_ptr<const Layout> layout_;
  /// By stretch. These lie close together, so they stay in the cache where the proxies would not.
  std::vector<Time> fixed_delays_;
  std::vector<std::uint32_t> step_drops_;  // Empty until the meters are first reset.
  Time horizon_{};
  std::map<FlowId, FlowLosses> losses_;
  Captures captures_;

  std::vector<PrefixMap<std::uint32_t>> tables_;     // By node: the next step, or kNoIndex.
  std::vector<bool> is_alerted_;                     // By arc; empty without BGP.
  std::map<std::uint32_t, Background> backgrounds_;  // By link.
};

// The packet path. It is inlined into its callers, and every call out of it takes a fresh copy of
// the packet, so that the packet itself stays in registers.
[[gnu::always_inline]] inline bool Network::travel(const Event& start, bool is_present) {
  Time time = start.time;
  std::uint32_t place = start.place;
  std::uint8_t flags = start.flags;
  const auto packet = [&, data = start.data, bytes = start.bytes, kind = start.kind] {
    return Event{time, data, place, bytes, kind, flags};
  };
  const Time horizon = horizon_;
  for (Step* step = &steps[place];; ++step, ++place, is_present = false) {
    if (step->kind() == StepKind::kLink) [[likely]] {
      Transmitter& transmitter = transmitters[step->target()];
      if (!is_present && transmitter.chain_depth == 0) {
        break;
      }
      if (time >= horizon) [[unlikely]] {
        postpone(packet());
        return true;
      }
      ++step->packets;
      if (transmitter.is_plain && time >= transmitter.busy_until) {
        time = transmitter.send(time, packet().bytes);
        continue;
      }
      if (transmitter.is_plain && queues[step->target()].try_to_wait(time, transmitter)) {
        step->wait_ps += static_cast<double>((transmitter.busy_until - time).count());
        time = transmitter.send(transmitter.busy_until, packet().bytes);
        continue;
      }
    } else if (step->kind() == StepKind::kDelay) {
      ++step->packets;
      time = std::min(time, kMaxTime) + fixed_delays_[step->target()];
      continue;
    } else if (step->kind() == StepKind::kProxy && proxies[step->target()].only_delays()) {
      const ProxyLink::Passage passage = proxies[step->target()].pass_calm(time, packet().bytes);
      ++step->packets;
      step->wait_ps += static_cast<double>(passage.wait.count());
      time = passage.exit;
      continue;
    } else if (step->kind() == StepKind::kSink) {
      if (packet().kind != EventKind::kDatagram || time >= horizon) {
        break;
      }
      deliver_datagram(step->target(), packet().bytes, time - Time{packet().data});
      return true;
    } else if (step->kind() == StepKind::kMailbox) {
      post(layout_->exits[step->target()], packet());
      return true;
    } else if (step->kind() == StepKind::kDiscard) {
      ++step->packets;
      return true;
    } else if (step->kind() == StepKind::kFork && !is_present) {
      break;
    } else if (step->kind() >= StepKind::kFork) {
      return leave_path(*step, packet());
    }
    Event copy = packet();
    if (!(step->kind() == StepKind::kLink ? cross_special_link(*step, copy)
                                          : cross_proxy(*step, copy))) {
      return false;
    }
    time = copy.time;
    flags = copy.flags;
  }
  events.push(packet());
  return true;
}

[[gnu::always_inline]] inline void Network::post(const Exit& exit, Event packet) {
  Mail& mail = outboxes[exit.neighbour];
  if (packet.kind == EventKind::kSegment) {
    mail.segments.push_back(segments.take(packet.data));
  } else if (packet.kind == EventKind::kRouted) {
    mail.routed.push_back(routed_packets.take(std::exchange(packet.data, 0)));
  }
  packet.place = exit.gate;
  mail.earliest = std::min(mail.earliest, packet.time);
  mail.packets.push_back(packet);
}

}  // namespace fedsim
