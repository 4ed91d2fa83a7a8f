#pragma once

#include <chrono>

#include "domain_sim/addons/live/base/live_news.hpp"

namespace fedsim {

/// The programs' time, which is real time at a ratio, and how well the simulation keeps up with it.
class LiveClock {
 public:
  using Real = std::chrono::steady_clock;

  explicit LiveClock(double ratio) : ratio_(ratio) {}

  [[nodiscard]] Real::time_point start() const { return start_; }
  [[nodiscard]] Time now() const { return to_virtual(Real::now() - start_); }
  [[nodiscard]] Time to_virtual(std::chrono::duration<double> span) const {
    return from_seconds(ratio_ * span.count());
  }
  [[nodiscard]] std::chrono::nanoseconds to_real(Time span) const {
    return std::chrono::duration_cast<std::chrono::nanoseconds>(
        std::chrono::duration<double>(std::min(to_seconds(span) / ratio_, kLongestWaitS)));
  }

  /// The simulation has had nothing to do for so long.
  void add_rest(Real::duration span) { rest_ += span; }
  /// The simulation has reached a time, or was about to when it was held up.
  void note_progress(Time reached, bool is_last = false) {
    const Real::time_point real = Real::now();
    pace_.most_lag = std::max(pace_.most_lag, to_virtual(real - start_) - reached);
    const Time length = reached - stretch_start_;
    const std::chrono::duration<double> busy = real - stretch_began_ - rest_;
    if (length >= to_virtual(kStretch) || (is_last && busy >= kStretch && length > Time{})) {
      pace_.capacity = std::min(pace_.capacity, to_seconds(length) / busy.count());
      stretch_start_ = reached;
      stretch_began_ = real;
      rest_ = {};
    }
  }
  [[nodiscard]] const Pace& pace() const { return pace_; }

 private:
  static constexpr double kLongestWaitS = 3600;
  /// In real time at the ratio. Over less, one stall of the machine would look like overload.
  static constexpr std::chrono::milliseconds kStretch{250};

  double ratio_;
  Real::time_point start_ = Real::now();
  Time stretch_start_{};
  Real::time_point stretch_began_ = start_;
  Real::duration rest_{};
  Pace pace_;
};

}  // namespace fedsim
