#pragma once

#include <atomic>
#include <cstdint>
#include <deque>
#include <map>
#include <optional>
#include <span>
#include <vector>

#include "common/containers/spin_lock.hpp"
#include "domain_sim/kernel/paths/mail.hpp"
#include "domain_sim/messages/schedule.hpp"

namespace fedsim {

/// What one window of a part means for a neighbour.
struct WindowNote {
  Time from{};      // None of it takes effect earlier.
  WorkChain chain;  // Up to the window's end.
  Letter letter;    // Perhaps empty.

  void serialize(auto& archive) { archive(from, chain, letter); }
};

/// Knows how far each part may run, and holds the mail between them. Any thread may use it.
///
/// A *lane* is a part of this process, several that share a clock, or a part of another process.
/// Each lane is *quiet* until some time: it will do nothing before then. A lane may run a window
/// once every neighbour is quiet until a lookahead before the window's end.
class Timetable {
 public:
  /// Each list of parts becomes a lane; the neighbours of those follow. No window passes `stop`.
  Timetable(std::span<const std::vector<DomainId>> own_parts, const Schedule& schedule, Time stop);

  struct Exit {
    DomainId from{};
    DomainId to{};
    Time delay{};
    std::uint32_t lane = 0;
    std::uint32_t entrance = 0;  // Of that lane.
  };

  [[nodiscard]] std::uint32_t own_lanes() const { return own_lanes_; }
  [[nodiscard]] std::uint32_t lanes() const { return static_cast<std::uint32_t>(lanes_.size()); }
  [[nodiscard]] Time stop() const { return stop_; }
  [[nodiscard]] Time window(std::uint32_t lane) const { return lanes_[lane].window; }
  /// Throws RunError if there is none.
  [[nodiscard]] std::uint32_t lane_of(DomainId part) const;
  [[nodiscard]] std::span<const Exit> exits(std::uint32_t lane) const { return lanes_[lane].exits; }
  /// Throws RunError if there is none.
  [[nodiscard]] const Exit& exit_between(DomainId from, DomainId to) const;

  [[nodiscard]] Time quiet_until(std::uint32_t lane) const { return lanes_[lane].quiet_until; }
  void raise_quiet(std::uint32_t lane, Time time);
  /// Of an own lane's first event or letter.
  [[nodiscard]] Time next_time(std::uint32_t lane) const { return lanes_[lane].next; }

  /// The end of the window that an own lane may now run, if any. It also passes on how long the
  /// lane is quiet.
  [[nodiscard]] std::optional<Time> open_window(std::uint32_t number);
  /// Adds the lane's letters for a window, and returns the work that the window waits on.
  WorkChain collect(std::uint32_t number, Time end, std::vector<Letter>& letters);
  /// For an exit that leads to an own lane. The mail may be null.
  void post(const Exit& exit, Time from, const WorkChain& chain, Mail* mail);
  /// Comes after all that a window has to post, with the first event that it has left.
  void close_window(std::uint32_t number, Time next_event);

  /// Calls `read`, and returns whether no window has closed meanwhile. Only then do the times of
  /// several lanes fit together.
  bool read_at_once(const auto& read) const {
    const std::uint64_t before = closed_windows_;
    read();
    return closed_windows_ == before;
  }
  /// Lets idle lanes skip the time until something can reach them. By lane, `first_actions` has
  /// when each acts unless it gets mail. Mail to another process may set off any of its lanes, so
  /// `process_of` numbers those.
  void leap(std::vector<Time>& first_actions, std::span<const std::uint32_t> process_of);

 private:
  struct Mark {
    Time from{};
    WorkChain chain;
  };
  struct Delivery {
    Time from{};
    Mail mail;
  };
  struct Neighbour {
    std::uint32_t lane = 0;
    Time delay{};
  };
  /// What has come over one border, in order.
  struct Entrance {
    DomainId from{};
    DomainId to{};
    std::deque<Mark> marks;  // One for each window of the receiver.
    std::deque<Delivery> deliveries;
  };

  struct Lane {
    // Other threads poll these, so they have a cache line to themselves.
    alignas(64) std::atomic<Time> quiet_until{};
    alignas(64) std::atomic<Time> next{};
    SpinLock lock;  // For `entrances`, and to change `next`.
    alignas(64) std::vector<Entrance> entrances;
    std::vector<Neighbour> neighbours;
    std::vector<Exit> exits;  // In order.
    Time window = kMaxTime;
  };

  std::uint32_t own_lanes_;
  Time stop_;
  bool keeps_grid_;
  std::map<DomainId, std::uint32_t> lane_of_part_;
  std::deque<Lane> lanes_;
  alignas(64) std::atomic<std::uint64_t> closed_windows_ = 0;
};

}  // namespace fedsim
