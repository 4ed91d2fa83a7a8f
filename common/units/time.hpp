#pragma once

#include <chrono>
#include <cmath>
#include <cstdint>

namespace fedsim {

/// Simulated time since the start of the run, or a span of it.
using Time = std::chrono::duration<std::int64_t, std::pico>;

using namespace std::chrono_literals;

/// The largest time that a scenario may name. A sum of four such times still fits the count.
inline constexpr Time kMaxTime = 2'000'000s;
/// Later than every event.
inline constexpr Time kNever = 2 * kMaxTime;

[[nodiscard]] constexpr double to_seconds(Time time) {
  return static_cast<double>(time.count()) / 1e12;
}

/// For the packet path, where llround would be a call. The count is at least 0, and in range.
[[nodiscard]] constexpr Time round_picoseconds(double picoseconds) {
  return Time{
      static_cast<std::int64_t>(picoseconds + 0.5)};  // NOLINT(bugprone-incorrect-roundings)
}

/// Rounds to a picosecond, and saturates at kNever.
[[nodiscard]] inline Time from_seconds(double seconds) {
  return seconds < to_seconds(kNever) ? Time{std::llround(seconds * 1e12)} : kNever;
}

}  // namespace fedsim
