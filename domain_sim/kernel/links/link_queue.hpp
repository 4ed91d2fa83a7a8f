#pragma once

#include <cstdint>

#include "common/containers/ring.hpp"
#include "domain_sim/kernel/counts/counters.hpp"
#include "domain_sim/kernel/events/event.hpp"
#include "domain_sim/kernel/links/codel.hpp"
#include "domain_sim/kernel/links/red.hpp"
#include "domain_sim/kernel/links/transmitter.hpp"

namespace fedsim {

/// What a queue does with a packet.
enum class Verdict : std::uint8_t { kPass, kMark, kDrop };

/// The queue in front of a transmitter.
///
/// Under drop-tail and RED a packet's departure is known when it arrives, so the packet travels on
/// and the queue keeps only the time at which its turn comes. CoDel decides at departure, so it
/// holds the packets themselves.
class LinkQueue {
 public:
  /// What outlives a move to another domain. Held packets move with their flows.
  struct Memory {
    Ring<Time> turns;
    Red red;
    Codel codel;
    /// The link fails then, and all that has had no turn is gone.
    Time fails_at = kNever;
    std::uint32_t captured_packets = 0;

    void serialize(auto& archive) { archive(turns, red, codel, fails_at, captured_packets); }
  };

  LinkQueue(const LinkProperties& link, Memory memory)
      : memory_(std::move(memory)),
        packet_limit_(link.queue.in_bytes ? 0 : link.queue.limit),
        link_(&link) {}

  [[nodiscard]] bool holds_packets() const { return link_->queue.holds_packets(); }

  /// A shortcut for a plain, busy link: gives the packet a turn if there is clearly room.
  [[gnu::always_inline]] bool try_to_wait(Time now, const Transmitter& transmitter) {
    forget_turns(now);
    if (memory_.turns.size() >= packet_limit_ || transmitter.busy_until > kMaxTime) {
      return false;
    }
    wait(now, transmitter);
    return true;
  }

  /// Judges an arrival. Unless it is dropped, it has the next turn or is now held.
  Verdict admit(const Event& packet, const Transmitter& transmitter);
  /// Holds a packet that was admitted before.
  void hold(const Event& packet);
  /// Takes the first held packet, whose time is still that of its arrival, and judges it.
  Verdict release(Time now, Event& packet);
  /// Takes it without judging it.
  Event evict();

  /// Notes that the link will fail before all that it has taken is sent.
  void expect_failure(Time at) { memory_.fails_at = at; }
  /// If that failure has come, takes back the turns that lay after it.
  void apply_failure(Time now, Transmitter& transmitter);
  /// Counts a packet for the link's pcap file, unless that is full.
  [[nodiscard]] bool try_to_capture();

  [[nodiscard]] const Ring<Event>& held() const { return held_; }
  [[nodiscard]] const Memory& memory() const { return memory_; }
  [[nodiscard]] const LinkProperties& link() const { return *link_; }
  void count_loss() { ++counters_.lost_packets; }

  /// Returns the counts up to `now`, and starts again from there.
  ArcCounters drain(Time now, Transmitter& transmitter);
  /// Leaves in the transmitter's counts only what is still to be sent at `now`.
  void restart_counts(Time now, Transmitter& transmitter);

  void serialize(auto& archive) { archive(counters_, memory_, held_, held_bytes_); }

 private:
  void forget_turns(Time now) {
    while (!memory_.turns.empty() && memory_.turns.front() <= now) {
      memory_.turns.pop_front();
    }
  }
  void wait(Time now, const Transmitter& transmitter) {
    memory_.turns.push_back(transmitter.busy_until);
    counters_.waited += transmitter.busy_until - now;
  }
  [[nodiscard]] double backlog(const Transmitter& transmitter) const;
  [[nodiscard]] Verdict judge_arrival(const Event& packet, const Transmitter& transmitter);
  [[nodiscard]] Verdict signal(const Event& packet) const;
  Verdict count(Verdict verdict);

  ArcCounters counters_;
  Memory memory_;
  std::uint32_t packet_limit_;
  const LinkProperties* link_;
  Ring<Event> held_;
  std::uint64_t held_bytes_ = 0;
};

}  // namespace fedsim
