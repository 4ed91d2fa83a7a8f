#include "domain_sim/borders/conservative/timetable.hpp"

#include <algorithm>
#include <bit>
#include <functional>
#include <mutex>
#include <queue>
#include <utility>

#include "common/errors/errors.hpp"

namespace fedsim {
namespace {

std::pair<DomainId, DomainId> ends_of(const Timetable::Exit& exit) {
  return {exit.from, exit.to};
}

}  // namespace

// Windows lie on a grid, and the grids of all lanes nest. So neighbours can always work on the same
// stretch of time at once; windows that began at each lane's next event would make them take turns.
Timetable::Timetable(std::span<const std::vector<DomainId>> own_parts, const Schedule& schedule,
                     Time stop)
    : own_lanes_(static_cast<std::uint32_t>(own_parts.size())),
      stop_(stop),
      keeps_grid_(schedule.is_for_many_cores),
      lanes_(own_lanes_) {
  for (std::uint32_t lane = 0; lane < own_lanes_; ++lane) {
    for (const DomainId part : own_parts[lane]) {
      lane_of_part_[part] = lane;
    }
  }
  const auto add_lane = [this](DomainId part) {
    const auto [known, is_new] = lane_of_part_.try_emplace(part, lanes_.size());
    if (is_new) {
      lanes_.emplace_back();
    }
    return known->second;
  };
  for (const auto& [from, to, delay] : schedule.lookaheads) {
    if (schedule.grain <= Time{} || delay < schedule.grain || delay > kMaxTime) {
      throw RunError("a message is garbled: it holds an impossible lookahead");
    }
    const std::uint32_t sender = add_lane(from);
    const std::uint32_t receiver = add_lane(to);
    Lane& lane = lanes_[receiver];
    lanes_[sender].exits.push_back(
        {from, to, delay, receiver, static_cast<std::uint32_t>(lane.entrances.size())});
    lane.entrances.push_back({from, to});
    if (sender != receiver) {
      lane.neighbours.push_back({sender, delay});
    }
    const auto grains = std::bit_floor(static_cast<std::uint64_t>(delay / schedule.grain));
    lane.window = std::min(lane.window, schedule.grain * static_cast<std::int64_t>(grains));
  }
  for (Lane& lane : lanes_) {
    std::ranges::sort(lane.exits, {}, ends_of);
    std::ranges::sort(lane.neighbours, {}, &Neighbour::delay);
    lane.quiet_until = -kMaxTime;  // Until it has sent what its last span has left.
  }
}

std::uint32_t Timetable::lane_of(DomainId part) const {
  const auto found = lane_of_part_.find(part);
  if (found == lane_of_part_.end()) {
    throw RunError("a message names a domain that is no neighbour");
  }
  return found->second;
}

const Timetable::Exit& Timetable::exit_between(DomainId from, DomainId to) const {
  const std::vector<Exit>& exits = lanes_[lane_of(from)].exits;
  const auto found = std::ranges::lower_bound(exits, std::pair(from, to), {}, ends_of);
  if (found == exits.end() || ends_of(*found) != std::pair(from, to)) {
    throw RunError("a letter is between domains that share no border");
  }
  return *found;
}

void Timetable::raise_quiet(std::uint32_t lane, Time time) {
  time = std::min(time, stop_);
  std::atomic<Time>& quiet = lanes_[lane].quiet_until;
  for (Time known = quiet; known < time && !quiet.compare_exchange_weak(known, time);) {
  }
}

// A sender posts before it is quiet, so the neighbours are read before the lane's own next time.
std::optional<Time> Timetable::open_window(std::uint32_t number) {
  const Lane& lane = lanes_[number];
  Time safe = stop_;
  for (const Neighbour& neighbour : lane.neighbours) {
    safe = std::min(safe, lanes_[neighbour.lane].quiet_until.load() + neighbour.delay);
  }
  const Time next = lane.next;
  raise_quiet(number, std::min(next, safe));
  if (next >= safe) {
    return std::nullopt;
  }
  if (!keeps_grid_) {
    return safe;
  }
  const Time end = std::min((next / lane.window + 1) * lane.window, stop_);
  return end <= safe ? std::optional(end) : std::nullopt;
}

WorkChain Timetable::collect(std::uint32_t number, Time end, std::vector<Letter>& letters) {
  Lane& lane = lanes_[number];
  WorkChain chain;
  const std::scoped_lock lock(lane.lock);
  for (auto& [from, to, marks, deliveries] : lane.entrances) {
    for (; !marks.empty() && marks.front().from < end; marks.pop_front()) {
      chain.raise_to(marks.front().chain);
    }
    for (; !deliveries.empty() && deliveries.front().from < end; deliveries.pop_front()) {
      letters.push_back({from, to, std::move(deliveries.front().mail)});
    }
  }
  return chain;
}

void Timetable::post(const Exit& exit, Time from, const WorkChain& chain, Mail* mail) {
  Lane& lane = lanes_[exit.lane];
  const std::scoped_lock lock(lane.lock);
  Entrance& entrance = lane.entrances[exit.entrance];
  std::deque<Mark>& marks = entrance.marks;
  // An idle lane collects nothing, and its next window would take these together.
  for (; marks.size() > 1 && marks[1].from <= lane.quiet_until.load(); marks.pop_front()) {
    marks[1].chain.raise_to(marks.front().chain);
  }
  if (!marks.empty() && from < marks.back().from + lane.window) {
    marks.back().chain.raise_to(chain);
  } else {
    marks.push_back({from - from % lane.window, chain});
  }
  if (mail != nullptr) {
    if (mail->earliest < lane.next.load()) {
      lane.next = mail->earliest;
    }
    entrance.deliveries.push_back({from, std::move(*mail)});
  }
}

void Timetable::close_window(std::uint32_t number, Time next_event) {
  Lane& lane = lanes_[number];
  ++closed_windows_;
  const std::scoped_lock lock(lane.lock);
  for (const Entrance& entrance : lane.entrances) {
    // Letters are in order of their `from`, and no packet is earlier than that.
    for (const Delivery& delivery : entrance.deliveries) {
      if (delivery.from >= next_event) {
        break;
      }
      next_event = std::min(next_event, delivery.mail.earliest);
    }
  }
  lane.next = next_event;
}

// Dijkstra's search, from all lanes at once.
void Timetable::leap(std::vector<Time>& first_actions, std::span<const std::uint32_t> process_of) {
  using Entry = std::pair<Time, std::uint32_t>;
  std::priority_queue<Entry, std::vector<Entry>, std::greater<>> open;
  // An own lane may have become quiet since, by a window whose mail `first_actions` lacks.
  const auto earliest = [this](std::uint32_t lane) {
    return lane < own_lanes_ ? Time::min() : quiet_until(lane);
  };
  for (std::uint32_t lane = 0; lane < lanes(); ++lane) {
    first_actions[lane] = std::clamp(first_actions[lane], earliest(lane), stop_);
    if (first_actions[lane] < stop_) {
      open.emplace(first_actions[lane], lane);
    }
  }
  const auto reach = [&](std::uint32_t lane, Time time) {
    time = std::max(time, earliest(lane));
    if (time < first_actions[lane]) {
      first_actions[lane] = time;
      open.emplace(first_actions[lane], lane);
    }
  };
  while (!open.empty()) {
    const auto [time, lane] = open.top();
    open.pop();
    if (time > first_actions[lane]) {
      continue;
    }
    for (const Exit& exit : lanes_[lane].exits) {
      if (exit.lane < own_lanes_) {
        reach(exit.lane, time + exit.delay);
        continue;
      }
      for (std::uint32_t other = own_lanes_; other < lanes(); ++other) {
        if (process_of[other - own_lanes_] == process_of[exit.lane - own_lanes_]) {
          reach(other, time + exit.delay);
        }
      }
    }
  }
  for (std::uint32_t lane = 0; lane < lanes(); ++lane) {
    raise_quiet(lane, first_actions[lane]);
  }
}

}  // namespace fedsim
