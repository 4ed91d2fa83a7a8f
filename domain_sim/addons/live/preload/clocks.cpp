// Virtual clocks. Those that count CPU time stay real.

#include <algorithm>

#include "domain_sim/addons/live/preload/scaled_time.hpp"
#include "domain_sim/addons/live/preload/stand_in.hpp"

namespace fedsim {
namespace {

constexpr std::int64_t kNsPerSecond = 1'000'000'000;
/// Over a century. Sums of two such times still fit.
constexpr std::int64_t kLongestNs = 4'000'000'000 * kNsPerSecond;
constexpr std::int64_t kNsPerDay = 86'400 * kNsPerSecond;

bool is_valid(timespec time) {
  return time.tv_sec >= 0 && time.tv_nsec >= 0 && time.tv_nsec < kNsPerSecond;
}

std::int64_t to_ns(timespec time) {
  return std::min<std::int64_t>(time.tv_sec, kLongestNs / kNsPerSecond) * kNsPerSecond +
         time.tv_nsec;
}

timespec from_ns(std::int64_t ns) {
  return {ns / kNsPerSecond, ns % kNsPerSecond};
}

std::int64_t scale_ns(std::int64_t ns, double factor) {
  const auto longest = static_cast<double>(kLongestNs);
  return static_cast<std::int64_t>(std::clamp(static_cast<double>(ns) * factor, -longest, longest));
}

timespec scale_span(timespec span, double factor) {
  return is_valid(span) && to_ns(span) > 0
             ? from_ns(std::max<std::int64_t>(1, scale_ns(to_ns(span), factor)))
             : span;
}

timeval scale_span(timeval span, double factor) {
  if (span.tv_sec < 0 || span.tv_usec < 0) {
    return span;
  }
  const timespec whole{span.tv_sec + span.tv_usec / 1'000'000, span.tv_usec % 1'000'000 * 1000};
  const timespec scaled = from_ns(to_ns(scale_span(whole, factor)) + 999);
  return {scaled.tv_sec, scaled.tv_nsec / 1000};
}

std::int64_t real_now_ns(clockid_t clock) {
  timespec now{};
  REAL(clock_gettime)(clock, &now);
  return to_ns(now);
}

bool is_date(clockid_t clock) {
  return clock == CLOCK_REALTIME || clock == CLOCK_REALTIME_COARSE || clock == CLOCK_TAI;
}

bool is_scaled(clockid_t clock) {
  return settings().start_monotonic_ns != 0 &&
         (is_date(clock) || clock == CLOCK_MONOTONIC || clock == CLOCK_MONOTONIC_COARSE ||
          clock == CLOCK_MONOTONIC_RAW || clock == CLOCK_BOOTTIME);
}

std::int64_t virtual_now_ns(clockid_t clock) {
  if (!is_scaled(clock)) {
    return real_now_ns(clock);
  }
  const PreloadSettings& run = settings();
  return (is_date(clock) ? run.start_date_ns : run.start_monotonic_ns) +
         scale_ns(real_now_ns(CLOCK_MONOTONIC) - run.start_monotonic_ns, run.time_ratio);
}

}  // namespace

timespec real_span(timespec span) {
  return scale_span(span, 1 / settings().time_ratio);
}

timeval real_span(timeval span) {
  return scale_span(span, 1 / settings().time_ratio);
}

timespec virtual_span(timespec span) {
  return scale_span(span, settings().time_ratio);
}

timeval virtual_span(timeval span) {
  return scale_span(span, settings().time_ratio);
}

timespec real_deadline(clockid_t clock, timespec deadline) {
  if (clock == kUnknownClock) {
    // The two clocks are decades apart.
    clock =
        to_ns(deadline) > settings().start_date_ns - kNsPerDay ? CLOCK_REALTIME : CLOCK_MONOTONIC;
  }
  if (!is_valid(deadline) || to_ns(deadline) == 0 || !is_scaled(clock)) {
    return deadline;
  }
  const std::int64_t left = to_ns(deadline) - virtual_now_ns(clock);
  return from_ns(
      std::max<std::int64_t>(1, real_now_ns(clock) + scale_ns(left, 1 / settings().time_ratio)));
}

STAND_IN(int, clock_gettime, clockid_t clock, timespec* now) {
  if (!is_scaled(clock)) {
    return REAL(clock_gettime)(clock, now);
  }
  *now = from_ns(virtual_now_ns(clock));
  return 0;
}

STAND_IN(int, gettimeofday, timeval* now, struct timezone* zone) {
  if (now != nullptr) {
    const timespec exact = from_ns(virtual_now_ns(CLOCK_REALTIME));
    *now = {exact.tv_sec, exact.tv_nsec / 1000};
  }
  if (zone != nullptr) {
    *zone = {};
  }
  return 0;
}

STAND_IN(time_t, time, time_t* place) {
  const time_t now = virtual_now_ns(CLOCK_REALTIME) / kNsPerSecond;
  return place != nullptr ? *place = now : now;
}

STAND_IN(int, timespec_get, timespec* now, int base) {
  return base == TIME_UTC && stand_in_for_clock_gettime(CLOCK_REALTIME, now) == 0 ? base : 0;
}

}  // namespace fedsim
