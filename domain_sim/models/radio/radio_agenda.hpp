#pragma once

#include <algorithm>
#include <cstdint>
#include <tuple>
#include <vector>

#include "scenarios/model/radio_spec.hpp"

namespace fedsim {

struct RadioTimer {
  /// Simultaneous timers go off in this order, and then in that of their radios.
  enum class Kind : std::uint8_t { kFrameEnd, kAnswer, kTimeout, kAccess, kRouting };

  Time time{};
  RadioIndex radio = 0;
  Kind kind = Kind::kFrameEnd;

  void serialize(auto& archive) { archive(time, radio, kind); }
};

/// The timers of all radios. None is cancelled: its owner ignores one that it no longer expects.
class RadioAgenda {
 public:
  [[nodiscard]] Time next_time() const { return heap_.empty() ? kNever : heap_.front().time; }

  void add(RadioTimer timer) {
    heap_.push_back(timer);
    std::push_heap(heap_.begin(), heap_.end(), IsLater{});
  }

  RadioTimer take() {
    std::pop_heap(heap_.begin(), heap_.end(), IsLater{});
    const RadioTimer timer = heap_.back();
    heap_.pop_back();
    return timer;
  }

  void serialize(auto& archive) { archive(heap_); }

 private:
  struct IsLater {
    bool operator()(const RadioTimer& a, const RadioTimer& b) const {
      return a.time != b.time ? a.time > b.time
                              : std::tie(a.kind, a.radio) > std::tie(b.kind, b.radio);
    }
  };

  std::vector<RadioTimer> heap_;
};

}  // namespace fedsim
