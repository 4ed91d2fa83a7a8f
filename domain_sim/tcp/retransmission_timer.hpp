#pragma once

#include <algorithm>
#include <cmath>
#include <cstdint>

#include "common/units/time.hpp"

namespace fedsim {

/// The timer of RFC 6298. It times one segment at a time.
class RetransmissionTimer {
 public:
  [[nodiscard]] Time deadline() const { return deadline_; }
  [[nodiscard]] double smoothed_rtt_s() const { return smoothed_s_; }

  /// Notes a first transmission that ends at `end`.
  void on_new_segment(Time now, std::uint64_t end) {
    if (timed_end_ == 0) {
      timed_end_ = end;
      timed_since_ = now;
    }
  }
  /// An ACK after a retransmission could answer either copy (Karn's rule).
  void on_retransmission() { timed_end_ = 0; }

  void on_ack(Time now, std::uint64_t ack) {
    if (timed_end_ == 0 || ack < timed_end_) {
      return;
    }
    timed_end_ = 0;
    const auto sample = static_cast<float>(to_seconds(now - timed_since_));
    if (smoothed_s_ == 0) {
      smoothed_s_ = sample;
      variation_s_ = sample / 2;
    } else {
      variation_s_ += (std::abs(smoothed_s_ - sample) - variation_s_) / 4;
      smoothed_s_ += (sample - smoothed_s_) / 8;
    }
    timeout_s_ = smoothed_s_ + std::max(kClockStepS, 4 * variation_s_);
  }

  void restart(Time now, Time shortest) {
    deadline_ = now + std::max(shortest, round_picoseconds(1e12 * std::min(timeout_s_, 1e6F)));
  }
  void stop() { deadline_ = kNever; }

  void back_off(Time shortest) {
    const float timeout_s = std::max(timeout_s_, static_cast<float>(to_seconds(shortest)));
    timeout_s_ = std::max(timeout_s, std::min(2 * timeout_s, kLongestBackOffS));
  }
  /// RFC 6298 (5.7): after a lost SYN nothing is known of the path.
  void after_lost_syn() { timeout_s_ = 3; }

  void serialize(auto& archive) {
    archive(deadline_, timed_since_, timed_end_, smoothed_s_, variation_s_, timeout_s_);
  }

 private:
  static constexpr float kClockStepS = 1e-3F;
  static constexpr float kLongestBackOffS = 60;

  Time deadline_ = kNever;
  Time timed_since_{};
  std::uint64_t timed_end_ = 0;
  float smoothed_s_ = 0;
  float variation_s_ = 0;
  float timeout_s_ = 1;
};

}  // namespace fedsim
