#include "domain_sim/kernel/links/codel.hpp"

#include <algorithm>
#include <cmath>

namespace fedsim {

bool Codel::should_signal(const CodelSpec& spec, Time now, Time sojourn, std::uint64_t bytes_behind,
                          std::uint16_t bytes) {
  largest_packet_ = std::max(largest_packet_, bytes);
  if (sojourn < spec.target || bytes_behind <= largest_packet_) {
    above_until_ = kNever;
    signalling_ = false;
    return false;
  }
  above_until_ = std::min(above_until_, now + spec.interval);
  if (now < (signalling_ ? next_signal_ : above_until_)) {
    return false;
  }
  if (signalling_) {
    ++count_;
  } else {
    // Soon after the last episode, resume at the rate that ended it.
    const std::uint32_t signals = count_ - last_count_;
    count_ = signals > 1 && (now - next_signal_) / 16 < spec.interval ? signals : 1;
    last_count_ = count_;
    next_signal_ = now;
    signalling_ = true;
  }
  next_signal_ += from_seconds(to_seconds(spec.interval) / std::sqrt(count_));
  return true;
}

}  // namespace fedsim
