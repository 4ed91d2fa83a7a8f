#pragma once

#include <algorithm>
#include <cstdint>
#include <vector>

#include "domain_sim/kernel/events/event_queue.hpp"
#include "domain_sim/kernel/layout/steps.hpp"

namespace fedsim {

/// The time up to which packets may run ahead through chains, and the packets that wait behind it.
/// It stands at the horizon, or before that where a router or an order may next act.
class Fence {
 public:
  [[nodiscard]] Time time() const { return time_; }
  /// For a packet that reaches a chained link at or after that time, in the link's order.
  [[gnu::always_inline]] void stop(Traveller packet) {
    first_newcomer_ = std::min(first_newcomer_, Time(packet.time));
    packet.store(newcomers_.emplace_back());
  }
  /// The same in any order, before the first of those.
  void place(const Event& packet) { waiting_.push(packet); }
  [[nodiscard]] Time next_time() const { return std::min(first_newcomer_, waiting_.next_time()); }
  [[nodiscard]] std::vector<Event> stopped() const;
  [[nodiscard]] std::vector<Event> take_stopped();
  /// Takes the packets that wait exactly at the fence.
  [[nodiscard]] const std::vector<Event>& take_nearest() { return take_before(time_ + Time{1}); }

  /// Moves on, and gives the packets that may now go, in an order that keeps each link's.
  void move_to(Time time, const Paths& paths, std::vector<Event>& freed);

  /// Notes a time at which a router or an order acts.
  void expect_control(Time time);
  /// The first of those times from the fence on, or kNever.
  [[nodiscard]] Time next_control();
  /// All that was due at the fence has happened.
  void finish_control() { forget_controls_before(time_ + Time{1}); }

  void serialize(auto& archive) {
    archive(time_, first_newcomer_, waiting_, controls_);
    archive.flat(newcomers_);
  }

 private:
  const std::vector<Event>& take_before(Time time);
  void forget_controls_before(Time time);

  Time time_{};
  // Most packets go on at the fence's next move, and need no sorting by time for that.
  std::vector<Event> newcomers_;
  Time first_newcomer_ = kNever;
  EventQueue waiting_;
  std::vector<Time> controls_;  // A heap.
  std::vector<Event> due_;
  std::vector<std::uint32_t> starts_;
};

}  // namespace fedsim
