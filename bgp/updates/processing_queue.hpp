#pragma once

#include <algorithm>
#include <cstdint>
#include <list>
#include <utility>

#include "bgp/setup/router_context.hpp"

namespace fedsim {

/// The UPDATEs that wait for a router's processor, which takes them in order of arrival.
class ProcessingQueue {
 public:
  [[nodiscard]] bool empty() const { return jobs_.empty(); }
  /// When the first is done, or kNever.
  [[nodiscard]] Time deadline() const { return empty() ? kNever : started_ + jobs_.front().work; }

  void add(ReceivedUpdate update, Time work, Time now) {
    started_ = empty() ? now : started_;
    jobs_.push_back({std::move(update), work});
  }

  [[nodiscard]] ReceivedUpdate take_done() {
    started_ = deadline();
    ReceivedUpdate update = std::move(jobs_.front().received);
    jobs_.pop_front();
    return update;
  }

  void drop_from(std::uint32_t neighbor, Time now) {
    const auto is_dropped = [neighbor](const Job& job) {
      return job.received.neighbor == neighbor;
    };
    started_ = !empty() && is_dropped(jobs_.front()) ? now : started_;
    jobs_.remove_if(is_dropped);
  }

  [[nodiscard]] bool has_only_neighbors_below(std::uint32_t count) const {
    return std::ranges::all_of(jobs_,
                               [count](const Job& job) { return job.received.neighbor < count; });
  }

  void serialize(auto& archive) { archive(jobs_, started_); }

 private:
  struct Job {
    ReceivedUpdate received;
    Time work{};

    void serialize(auto& archive) { archive(received.neighbor, received.update, work); }
  };

  std::list<Job> jobs_;
  Time started_{};
};

}  // namespace fedsim
