#include "domain_sim/kernel/paths/fence.hpp"

#include <algorithm>
#include <functional>
#include <limits>
#include <numeric>

namespace fedsim {

const std::vector<Event>& Fence::take_before(Time time) {
  due_.clear();
  waiting_.handle_before(
      time, std::numeric_limits<std::uint64_t>::max(), [](auto /*events*/) {},
      [this](const Event& packet) { due_.push_back(packet); });
  for (const Event& packet : newcomers_) {
    if (packet.time < time) {
      due_.push_back(packet);
    } else {
      waiting_.push(Traveller::load(packet));
    }
  }
  newcomers_.clear();
  first_newcomer_ = kNever;
  return due_;
}

std::vector<Event> Fence::stopped() const {
  std::vector<Event> packets = waiting_.contents();
  packets.insert(packets.end(), newcomers_.begin(), newcomers_.end());
  return packets;
}

std::vector<Event> Fence::take_stopped() {
  take_before({});
  return waiting_.take_all();
}

// A link must take its packets in order. Those that stopped at it came first, so it takes them
// before any from the links above it.
void Fence::move_to(Time time, const Paths& paths, std::vector<Event>& freed) {
  time_ = time;
  const auto depth = [&](const Event& packet) {
    return paths.chain_depths[paths.steps[paths.past_jumps(packet.place)].target()];
  };
  starts_.clear();
  for (const Event& packet : take_before(time)) {
    starts_.resize(std::max<std::size_t>(starts_.size(), depth(packet) + 1));
    ++starts_[depth(packet)];
  }
  std::exclusive_scan(starts_.rbegin(), starts_.rend(), starts_.rbegin(), 0U);
  freed.resize(due_.size());
  for (const Event& packet : due_) {
    freed[starts_[depth(packet)]++] = packet;
  }
}

void Fence::expect_control(Time time) {
  controls_.push_back(time);
  std::ranges::push_heap(controls_, std::greater());
}

Time Fence::next_control() {
  forget_controls_before(time_);
  return controls_.empty() ? kNever : controls_.front();
}

void Fence::forget_controls_before(Time time) {
  while (!controls_.empty() && controls_.front() < time) {
    std::ranges::pop_heap(controls_, std::greater());
    controls_.pop_back();
  }
}

}  // namespace fedsim
