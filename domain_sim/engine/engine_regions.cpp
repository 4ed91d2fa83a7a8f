// Lets the regions of a large slice take turns, a window of time each.

#include <algorithm>

#include "domain_sim/engine/engine.hpp"

namespace fedsim {
namespace {

constexpr std::uint64_t kEventsPerQuestion = 1U << 15;
/// A run stops only between windows, so they must not grow without end while the network is idle.
constexpr Time kLongestWindow = 4s;
// All these count the events that are handled for each one that waits.
/// A turn finds the cache cold, which this many make up for.
constexpr std::uint64_t kAmpleWork = 64;
/// With fewer, the order of time is as quick.
constexpr std::uint64_t kLeastWork = 2;
constexpr std::uint64_t kWorkBeforeNextTry = 32;

/// Holds the events of an engine while its queue serves one region at a time.
class RegionBacklogs {
 public:
  RegionBacklogs(const Regions& regions, Network& network)
      : regions_(regions), network_(network), backlogs_(regions.count) {
    put_away();
  }

  [[nodiscard]] Time next_time() const {
    return std::ranges::min(backlogs_, {}, &Backlog::next).next;
  }
  [[nodiscard]] std::uint64_t size() const { return size_; }

  /// Moves a region's events before `end` to the queue, and tells whether there were any.
  bool bring_out(std::size_t region, Time end) {
    Backlog& backlog = backlogs_[region];
    if (backlog.next >= end) {
      return false;
    }
    network_.events.rewind(std::exchange(backlog.next, kNever));
    size_ -= std::erase_if(backlog.events, [&](const Event& event) {
      if (event.time < end) {
        network_.events.push(event);
      } else {
        backlog.next = std::min(backlog.next, event.time);
      }
      return event.time < end;
    });
    return true;
  }

  void bring_out_all(Time limit) {
    network_.events.rewind(std::min(next_time(), limit));
    for (const Backlog& backlog : backlogs_) {
      for (const Event& event : backlog.events) {
        network_.events.push(event);
      }
    }
  }

  void put_away() {
    network_.events.take_all([this](std::span<const Event> events) {
      for (const Event& event : events) {
        Backlog& backlog = backlogs_[regions_.of(event, network_.layout())];
        backlog.events.push_back(event);
        backlog.next = std::min(backlog.next, event.time);
      }
      size_ += events.size();
    });
  }

 private:
  struct Backlog {
    std::vector<Event> events;
    Time next = kNever;
  };

  const Regions& regions_;
  Network& network_;
  std::vector<Backlog> backlogs_;
  std::uint64_t size_ = 0;
};

}  // namespace

bool Engine::run_while(Time limit, const std::function<bool()>& goes_on) {
  while (!(regions_ && events_ >= next_try_ ? run_regions(limit, goes_on)
                                            : run(limit, kEventsPerQuestion))) {
    if (!goes_on()) {
      return false;
    }
  }
  return true;
}

bool Engine::run_regions(Time limit, const std::function<bool()>& goes_on) {
  RegionBacklogs backlogs(*regions_, network_);
  const Time longest = std::min(regions_->lookahead, kLongestWindow);
  const std::uint64_t events_before = events_;
  std::uint64_t waited = 0;
  Time start = backlogs.next_time();
  for (bool is_wanted = true; start < limit && is_wanted; start = backlogs.next_time()) {
    window_ = std::min(window_, longest);
    const Time end = std::min(start + window_, limit);
    const std::uint64_t waiting = backlogs.size();
    const std::uint64_t ample_events = events_ + kAmpleWork * waiting;
    Time latest = start;
    for (std::size_t region = 0; region < regions_->count; ++region) {
      if (!backlogs.bring_out(region, end)) {
        continue;
      }
      for (bool is_done = false; !is_done;) {
        is_done = run_wires(end, kEventsPerQuestion);
        latest = std::max(latest, std::exchange(clock_, start));
        is_wanted = goes_on() && is_wanted;
      }
      backlogs.put_away();
    }
    clock_ = latest;
    waited += waiting;
    if ((window_ == longest || end == limit) && events_ - events_before < kLeastWork * waited) {
      next_try_ = events_ + kWorkBeforeNextTry * (waiting + regions_->count);
      is_wanted = false;
    }
    if (events_ < ample_events) {
      window_ *= 2;
    } else if (events_ > ample_events + 3 * kAmpleWork * waiting) {
      window_ = std::max(window_ / 2, Time{1});
    }
  }
  backlogs.bring_out_all(limit);
  return start >= limit;
}

}  // namespace fedsim
