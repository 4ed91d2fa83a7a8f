#pragma once

#include <cstdint>
#include <memory>
#include <vector>

#include "common/errors/invariant.hpp"
#include "domain_sim/kernel/counts/books.hpp"
#include "domain_sim/kernel/events/event_queue.hpp"
#include "domain_sim/kernel/links/links.hpp"
#include "domain_sim/kernel/paths/fence.hpp"
#include "domain_sim/kernel/paths/path_compiler.hpp"
#include "domain_sim/kernel/session_traffic.hpp"
#include "domain_sim/kernel/stand_ins.hpp"
#include "domain_sim/tcp/segment_output.hpp"

namespace fedsim {

/// The kernel: it moves packets along their steps. It is a plain value: a copy is a rollback point.
///
/// A packet runs ahead of the clock for as long as nothing can come between: through proxies, and
/// through links in a chain. It never runs past the fence, and so never past the horizon, where the
/// counters are read.
///
/// Models and borders each reach it through a port, which offers only what they need.
class Network {
 public:
  explicit Network(Slice slice);

  [[nodiscard]] const Layout& layout() const { return *layout_; }
  [[nodiscard]] std::shared_ptr<const Layout> share_layout() const { return layout_; }
  [[nodiscard]] const Paths& paths() const { return paths_; }
  [[nodiscard]] Step step(std::uint32_t place) const { return paths_.steps[place]; }
  [[nodiscard]] const Links& links() const { return links_; }
  [[nodiscard]] StandIns& stand_ins() { return stand_ins_; }
  [[nodiscard]] const StandIns& stand_ins() const { return stand_ins_; }
  [[nodiscard]] EventQueue& events() { return events_; }
  /// Of the next event, or of a packet at the fence.
  [[nodiscard]] Time next_time() const;

  [[nodiscard]] Time horizon() const { return horizon_; }
  /// Moves the horizon on, and with it the fence, unless paths are compiled; see RoutePort.
  void set_horizon(Time horizon);
  [[nodiscard]] bool compiles_paths() const { return compiles_paths_; }

  /// Takes a packet that is at its step now. Returns false if it was lost before it came to rest.
  [[gnu::always_inline]] bool forward(Traveller packet);
  /// The same, if that step is known to be the link.
  [[gnu::always_inline]] bool forward_on(std::uint32_t link, Traveller packet) {
    return cross(link, packet) && carry(packet);
  }
  /// Lets the next packet leave a queue that holds packets.
  void dequeue(std::uint32_t link, Time now);

  /// Returns the counts up to the horizon, and starts again from there.
  void drain(Tally& tally);

  /// Loads only into a network that was made from a slice of the same shape.
  void serialize(auto& archive) {
    archive(horizon_, events_, fence_, links_, segments(), sessions_, books_, stand_ins_,
            compiler_);
    if (compiles_paths_) {
      archive(paths_);
    }
    for (Mail& mail : outboxes_) {
      archive(mail);
    }
    for (const auto& [link, background] : sessions_.backgrounds) {
      links_.make_special(link);
    }
    recount_packets();
  }

 private:
  friend class AirPort;
  friend class HostPort;
  friend class MailPort;
  friend class RoutePort;
  friend class RouterPort;
  friend class StatePort;

  [[nodiscard]] Pool<Segment>& segments() { return headers_.pool(); }
  [[nodiscard]] const Pool<Segment>& segments() const { return headers_.pool(); }

  /// Takes a packet on, from a step that it will reach at its time.
  [[gnu::always_inline]] bool carry(Traveller packet);
  [[gnu::always_inline]] bool cross(std::uint32_t link, Traveller& packet);
  [[gnu::always_inline]] void post(const Gates::Exit& exit, Traveller packet);
  bool forward_rarely(Event packet);
  bool carry_rarely(Event packet);
  bool carry_apart(const Event& packet);
  bool cross_slowly(std::uint32_t link, Event& packet);
  bool cross_special_link(std::uint32_t link, Event& packet);
  bool transmit(std::uint32_t link, Time start, Verdict verdict, Event& packet);
  bool cross_proxy(std::uint32_t stretch, Event& packet);
  void plan_dequeue(std::uint32_t link, Time time);
  void stop_at_fence(const Event& packet);
  void move_fence(Time time);
  [[nodiscard]] PathCompiler::Site compiler_site();

  // In network_records.cpp.
  [[nodiscard]] FlowId flow_at(std::uint32_t step) const;
  /// Counts a packet that is at its step as lost.
  void lose(const Event& packet, LossCause cause = nullptr);
  [[nodiscard]] bool is_lost_at_random(const SliceArc& arc, const Event& packet) const;
  void record(std::uint32_t link, Time start, const Event& packet);
  [[nodiscard]] CapturedPacket describe(std::uint32_t link, Time start, const Event& packet) const;

  // In network_checks.cpp. They do nothing unless the build asserts invariants.
  [[gnu::always_inline]] void count_packets(int change) {
    if constexpr (kChecksInvariants) {
      packets_inside_ += change;
    }
  }
  void recount_packets();
  void check_packets() const;
  void check_arrival(std::uint32_t link, Time time);

  Paths paths_;
  std::shared_ptr<const Layout> layout_;
  Links links_;
  EventQueue events_;
  Fence fence_;
  Time horizon_{};
  SegmentOutput headers_;
  Books books_;
  StandIns stand_ins_;
  std::vector<Mail> outboxes_;  // By neighbour.
  bool compiles_paths_ = false;
  PathCompiler compiler_;
  SessionTraffic sessions_;
  std::vector<Event> boarding_;  // At air links, until the radios take them.
  std::vector<Event> freed_;

  std::int64_t packets_inside_ = 0;
  std::vector<Time> last_arrivals_;  // By link.
};

// The packet path. It is inlined into its callers. Nothing in it takes the address of the packet or
// of its time, as std::min would, and every call out of it takes a fresh Event.

inline bool Network::forward(Traveller packet) {
  Step here = step(packet.place());
  if (here.kind() == StepKind::kJump) {
    packet.move_to(here.target());
    here = step(here.target());
  }
  if (!here.is_link()) [[unlikely]] {
    return forward_rarely(packet.event());
  }
  return forward_on(here.target(), packet);
}

inline bool Network::cross(std::uint32_t link, Traveller& packet) {
  if constexpr (kChecksInvariants) {
    check_arrival(link, packet.time);
  }
  if (Time wait; links_.try_to_send(link, packet, wait)) [[likely]] {
    if (stand_ins_.has_meters()) {
      stand_ins_.count_passage(packet.place(), wait);
    }
  } else {
    Event copy = packet.event();
    if (!cross_slowly(link, copy)) {
      return false;
    }
    packet.time = copy.time;
    packet.set_flags(copy.flags);
  }
  packet.step_on();
  return true;
}

inline bool Network::carry(Traveller packet) {
  for (Step next = step(packet.place()); !next.needs_event(); next = step(packet.place())) {
    if (next.kind() == StepKind::kChainedLink) {
      if (packet.time >= fence_.time()) [[unlikely]] {
        stop_at_fence(packet.event());
        return true;
      }
      if (!cross(next.target(), packet)) {
        return false;
      }
    } else if (next.kind() == StepKind::kSink) {
      if (packet.time >= horizon_) [[unlikely]] {
        break;
      }
      books_.deliver(next.target(), packet.bytes(), packet.time - Time{packet.data});
      count_packets(-1);
      return true;
    } else if (next.kind() == StepKind::kMailbox && packet.kind() != EventKind::kSession) {
      post(paths_.gates.exits[next.target()], packet);
      return true;
    } else if (next.kind() == StepKind::kDelay) {
      stand_ins_.count_passage(packet.place());
      packet.time =
          std::min(Time(packet.time), Time(kMaxTime)) + stand_ins_.fixed_delay(next.target());
      packet.step_on();
    } else if (next.kind() == StepKind::kProxy && stand_ins_.proxy(next.target()).only_delays()) {
      const auto passage = stand_ins_.proxy(next.target()).pass_calm(packet.time, packet.bytes());
      stand_ins_.count_passage(packet.place(), passage.wait);
      packet.time = passage.exit;
      packet.step_on();
    } else {
      return carry_rarely(packet.event());
    }
  }
  events_.push(packet);
  return true;
}

// A segment's header follows when the mail is sealed.
inline void Network::post(const Gates::Exit& exit, Traveller packet) {
  Mail& mail = outboxes_[exit.neighbour];
  packet.move_to(exit.gate);
  mail.earliest = std::min(mail.earliest, Time(packet.time));
  packet.store(mail.packets.emplace_back());
  count_packets(-1);
}

}  // namespace fedsim
