#pragma once

#include <algorithm>
#include <optional>

#include "common/units/time.hpp"

namespace fedsim {

/// Chooses the length of each interval: shorter when iterations rise, longer when they fall.
class IntervalControl {
 public:
  IntervalControl(std::optional<Time> fixed, Time duration, Time series) {
    length_ = std::clamp<Time>(duration / kFewestIntervals, Time{1}, 1s);
    shortest_ = std::max(Time{1}, length_ / kRange);
    longest_ = std::max<Time>(length_, std::min(kRange * length_, 2 * duration / kFewestIntervals));
    if (series > Time{} && series < longest_ / kMostPeriods) {
      // A worker keeps each period's results until the interval is accepted.
      longest_ = series * kMostPeriods;
      shortest_ = std::min(shortest_, longest_);
      length_ = std::min(length_, longest_);
    }
    if (fixed) {
      length_ = shortest_ = longest_ = *fixed;
    }
  }

  [[nodiscard]] Time length() const { return length_; }

  void note(unsigned iterations, bool converged) {
    easy_in_a_row_ = iterations == 1 && converged ? easy_in_a_row_ + 1 : 0;
    if (iterations >= kManyIterations) {
      length_ = std::max(length_ / 2, shortest_);
    } else if (easy_in_a_row_ >= 2) {
      length_ = std::min(length_ * 2, longest_);
    }
  }

 private:
  static constexpr int kFewestIntervals = 10;
  static constexpr int kRange = 8;
  static constexpr int kMostPeriods = 100;
  static constexpr unsigned kManyIterations = 4;

  Time length_;
  Time shortest_;
  Time longest_;
  unsigned easy_in_a_row_ = 0;
};

}  // namespace fedsim
