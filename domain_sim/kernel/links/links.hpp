#pragma once

#include <algorithm>
#include <cstdint>
#include <limits>
#include <vector>

#include "common/containers/lazy_box.hpp"
#include "common/containers/prefetch.hpp"
#include "common/containers/ring.hpp"
#include "domain_sim/kernel/counts/counters.hpp"
#include "domain_sim/kernel/events/traveller.hpp"
#include "domain_sim/kernel/layout/layout.hpp"
#include "domain_sim/kernel/links/queue_memory.hpp"
#include "domain_sim/kernel/links/transmitter.hpp"

namespace fedsim {

/// What a queue does with a packet.
enum class Verdict : std::uint8_t { kPass, kMark, kDrop };

/// The links that a slice simulates: a transmitter each, and the queue in front of it.
///
/// Most queues know a packet's departure when it arrives, so the packet travels on and the queue
/// keeps only the time at which its turn comes. One that decides at departure holds the packets.
class Links {
 public:
  /// The layout must outlive it.
  explicit Links(const Layout& layout);

  [[nodiscard]] std::uint32_t size() const { return static_cast<std::uint32_t>(queues_.size()); }
  [[nodiscard]] const Transmitter& transmitter(std::uint32_t link) const {
    return transmitters_[link];
  }
  [[gnu::always_inline]] void prefetch(std::uint32_t link) const {
    prefetch_item(transmitters_, link);
  }
  /// Whether more can happen to a packet than a drop-tail queue does, or someone watches.
  [[nodiscard]] bool is_special(std::uint32_t link) const { return queues_[link].is_special; }
  void make_special(std::uint32_t link);

  /// The packet path. If the queue clearly has room, sends the packet and moves its time on to its
  /// arrival. Whether the link is idle is a toss of a coin, so nothing branches on it.
  [[gnu::always_inline]] bool try_to_send(std::uint32_t link, Traveller& packet, Time& wait) {
    Transmitter& sender = transmitters_[link];
    const Time time = packet.time;
    const std::int64_t if_busy = (time - sender.busy_until).count() >> 63;
    wait = Time{(sender.busy_until - time).count() & if_busy};
    const Time start = time + wait;
    const auto busy_mask = static_cast<std::uint32_t>(if_busy);
    const std::uint32_t turns = sender.turns & busy_mask;
    if (turns >= sender.easy_turns || wait.count() >> sender.easy_wait_bits != 0 ||
        sender.packets == kMostUncounted) [[unlikely]] {
      return false;
    }
    cells_[(sender.first_cell + sender.next_cell) & busy_mask] = start;
    sender.next_cell = (sender.next_cell + 1) & sender.ring_mask & busy_mask;
    sender.turns = turns - busy_mask;
    sender.waited_ps += wait.count();
    packet.time = sender.send(start, packet.bytes());
    return true;
  }

  /// Judges an arrival. Unless it is dropped, it has the next turn or is now held.
  Verdict admit(std::uint32_t link, const Event& packet);
  /// Sends a packet whose turn has been given, and returns when it reaches the far end.
  Time send(std::uint32_t link, Time start, std::uint16_t bytes);

  // For queues that hold packets.
  [[nodiscard]] const Ring<Event>& held(std::uint32_t link) const;
  /// Holds a packet that was admitted before.
  void hold(std::uint32_t link, const Event& packet);
  /// Takes the first held packet, whose time is still that of its arrival, and judges it.
  Verdict release(std::uint32_t link, Time now, Event& packet);
  /// Takes it without judging it.
  Event evict(std::uint32_t link);

  /// See next_outage_start.
  [[nodiscard]] Time next_failure(std::uint32_t link, Time now) const;
  /// Notes that the link will fail before all that it has taken is sent.
  void expect_failure(std::uint32_t link, Time at) { queues_[link].fails_at = at; }
  /// If that failure has come, takes back the turns that lay after it.
  void apply_failure(std::uint32_t link, Time now);
  void count_loss(std::uint32_t link) { ++queues_[link].counters.lost_packets; }
  /// Counts a packet for the link's pcap file, unless that is full.
  [[nodiscard]] bool try_to_capture(std::uint32_t link);

  /// The packets that all links have taken since they were drained.
  [[nodiscard]] std::uint64_t taken_packets() const;
  /// Returns the counts up to `now`, and starts again from there.
  ArcCounters drain(std::uint32_t link, Time now);

  [[nodiscard]] QueueMemory memory(std::uint32_t link) const;
  /// For a link that has done nothing yet.
  void take_over(std::uint32_t link, const QueueMemory& memory, Time now);

  /// Loads only into as many links, whose properties may differ.
  void serialize(auto& archive) {
    archive.flat(cells_);
    for (std::uint32_t link = 0; link < size(); ++link) {
      Queue& queue = queues_[link];
      archive(transmitters_[link], queue.counters, queue.fails_at, queue.active,
              queue.captured_packets);
      set_ease(link);
    }
  }

 private:
  static constexpr std::uint16_t kMostUncounted = std::numeric_limits<std::uint16_t>::max();

  /// The state of a queue that is more than drop-tail.
  struct Active {
    QueueControl control;
    Ring<Event> held;
    std::uint64_t held_bytes = 0;

    void serialize(auto& archive) { archive(control, held, held_bytes); }
  };

  struct Queue {
    const SliceArc* arc = nullptr;
    /// In packets, unless the queue counts bytes or is special.
    std::uint32_t limit = 0;
    std::uint32_t mark_threshold = 0;
    bool is_special = false;
    bool counts_bytes = false;
    std::uint32_t captured_packets = 0;
    ArcCounters counters;
    /// The link fails then, and all that has had no turn is gone.
    Time fails_at = kNever;
    const std::vector<Outage>* outages = nullptr;
    LazyBox<Active> active;
  };

  [[nodiscard]] Time turn(const Transmitter& sender, std::uint32_t position) const {
    return cells_[sender.first_cell +
                  ((sender.next_cell - sender.turns + position) & sender.ring_mask)];
  }
  void forget_turns(Transmitter& sender, Time now) const;
  void add_turn(std::uint32_t link, Time start);
  void grow_ring(std::uint32_t link);
  void set_ease(std::uint32_t link);
  void widen_counts(std::uint32_t link);
  void restart_counts(std::uint32_t link, Time now);
  Active& active(std::uint32_t link);
  [[nodiscard]] double backlog(std::uint32_t link) const;
  [[nodiscard]] Verdict judge_by_count(std::uint32_t link, const Event& packet) const;
  [[nodiscard]] Verdict judge(std::uint32_t link, const Event& packet);
  Verdict count(std::uint32_t link, Verdict verdict);

  const Layout* layout_;
  std::vector<Transmitter> transmitters_;
  std::vector<Queue> queues_;
  std::vector<Time>
      cells_;  // Of all the rings. The first takes the turns of packets that do not wait.
};

}  // namespace fedsim
