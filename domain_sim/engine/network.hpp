#pragma once

#include <cstdint>
#include <memory>
#include <vector>

#include "common/containers/pool.hpp"
#include "domain_sim/engine/layout.hpp"
#include "domain_sim/engine/mail.hpp"
#include "domain_sim/events/event_queue.hpp"
#include "domain_sim/links/link_queue.hpp"
#include "domain_sim/results/tally.hpp"
#include "proxy/stand_ins/proxy_link.hpp"
#include "proxy/summary/binned_meter.hpp"

namespace fedsim {

/// Moves packets along their steps. It is a plain value: a copy is a rollback point.
///
/// A packet runs ahead of the clock for as long as nothing can come between: through proxies, and
/// through links in a chain. It never runs past the horizon, where the counters are read.
class Network {
 public:
  explicit Network(Slice slice);

  [[nodiscard]] const Layout& layout() const { return *layout_; }
  [[nodiscard]] Time horizon() const { return horizon_; }
  /// Moves the horizon on, and with it the packets that had stopped at the old one.
  void set_horizon(Time horizon);

  /// Takes a packet that is at its step now. Returns false if it was lost before it came to rest.
  bool forward(Event packet) { return travel(packet, true); }
  /// Sends a TCP segment from the start of a flow's path.
  void send(std::uint32_t flow, Direction direction, const Segment& segment);
  /// Lets the next packet leave a queue that holds packets.
  void dequeue(std::uint32_t link, Time now);
  /// Takes the packets that a neighbour sent.
  void receive(const Neighbour& from, const Mail& mail);

  /// Gives a stretch's proxy its guess; see ProxyLink::assume.
  void assume(std::size_t stretch, QueueEffect level, EffectCurve curve = {}, float trust = 0);

  /// Returns the counts up to the horizon, and starts again from there.
  void drain(Tally& tally);

  /// Whether a packet has arrived at the end of its path.
  [[nodiscard]] bool is_at_sink(const Event& packet) const {
    return steps[packet.place].kind() == StepKind::kSink;
  }
  [[nodiscard]] std::uint32_t flow_of_step(std::uint32_t step) const;

  EventQueue events;
  std::vector<Step> steps;
  std::vector<Transmitter> transmitters;
  std::vector<LinkQueue> queues;
  std::vector<ProxyLink> proxies;
  std::vector<FlowCounters> flow_counters;
  Pool<Segment> segments;
  /// Packets that reach a chained link at or after the horizon.
  std::vector<Event> postponed;
  std::vector<Mail> outboxes;  // By neighbour.
  BinnedMeter<QueueTotals> queue_meter;
  BinnedMeter<SendBin> send_meter;

 private:
  bool travel(Event packet, bool is_present);
  bool cross_special_link(Step& step, Event& packet);
  bool transmit(std::uint32_t link, Time start, Verdict verdict, Event& packet);
  void meter(const Event& packet, Verdict verdict, Time wait);
  bool cross_proxy(Step& step, Event& packet);
  [[nodiscard]] bool is_lost_at_random(const SliceArc& arc, const Event& packet) const;
  void post(const Exit& exit, Event packet);
  void lose(const Event& packet);

  std::shared_ptr<const Layout> layout_;
  /// By stretch. These lie close together, so they stay in the cache where the proxies would not.
  std::vector<Time> fixed_delays_;
  Time horizon_{};
  bool has_lossy_proxies_ = false;
};

// The packet path. It is inlined into the event loop.
[[gnu::always_inline]] inline bool Network::travel(Event packet, bool is_present) {
  for (;; ++packet.place, is_present = false) {
    Step& step = steps[packet.place];
    if (step.kind() == StepKind::kLink) [[likely]] {
      Transmitter& transmitter = transmitters[step.target()];
      if (!is_present && transmitter.chain_depth == 0) {
        events.push(packet);
        return true;
      }
      if (packet.time >= horizon_) [[unlikely]] {
        postponed.push_back(Event(packet));
        return true;
      }
      ++step.packets;
      if (transmitter.is_plain && packet.time >= transmitter.busy_until) {
        packet.time = transmitter.send(packet.time, packet.bytes);
      } else if (transmitter.is_plain &&
                 queues[step.target()].try_to_wait(packet.time, transmitter)) {
        step.wait_ps += static_cast<float>((transmitter.busy_until - packet.time).count());
        packet.time = transmitter.send(transmitter.busy_until, packet.bytes);
      } else {
        // Passing a copy lets the packet itself stay in registers.
        Event copy = packet;
        if (!cross_special_link(step, copy)) {
          return false;
        }
        packet = copy;
      }
    } else if (step.kind() == StepKind::kSink) {
      if (packet.kind != EventKind::kDatagram || packet.time >= horizon_) {
        events.push(packet);
        return true;
      }
      FlowCounters& counters = flow_counters[step.target()];
      ++counters.received_packets;
      counters.received_bytes += packet.bytes - kUdpHeaderBytes;
      counters.delay += packet.time - Time{packet.data};
      return true;
    } else if (step.kind() == StepKind::kDelay) {
      ++step.packets;
      packet.time = std::min(packet.time, kMaxTime) + fixed_delays_[step.target()];
    } else if (step.kind() == StepKind::kProxy) {
      Event copy = packet;
      if (!cross_proxy(step, copy)) {
        return false;
      }
      packet = copy;
    } else {
      if (step.kind() == StepKind::kMailbox) {
        post(layout_->exits[step.target()], packet);
      }
      return true;
    }
  }
}

}  // namespace fedsim
