#pragma once

#include <algorithm>
#include <chrono>

#include "common/units/time.hpp"

namespace fedsim {

/// The delay of a link within one site. Being positive, it lets the link join two domains.
inline constexpr Time kSiteDelay = 10us;

/// The time that light takes through so much fibre, to the nanosecond, and at least kSiteDelay.
[[nodiscard]] inline Time fibre_delay(double km) {
  constexpr double kKmPerSecond = 200'000;
  const Time delay = std::chrono::round<std::chrono::nanoseconds>(from_seconds(km / kKmPerSecond));
  return std::max(delay, kSiteDelay);
}

}  // namespace fedsim
