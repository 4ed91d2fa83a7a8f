#pragma once

#include <sys/time.h>

#include <ctime>

namespace fedsim {

/// For the calls that do not say which clock a time is on.
inline constexpr clockid_t kUnknownClock = -1;

// A span that is not zero never becomes zero, which means "for ever" to some calls. One that is not
// valid stays as it is, for the kernel to refuse.

[[nodiscard]] timespec real_span(timespec span);
[[nodiscard]] timeval real_span(timeval span);
[[nodiscard]] timespec virtual_span(timespec span);
[[nodiscard]] timeval virtual_span(timeval span);
[[nodiscard]] timespec real_deadline(clockid_t clock, timespec deadline);

/// Holds the real form of a timeout that may be absent.
class RealTimeout {
 public:
  explicit RealTimeout(const timespec* span)
      : value_(span != nullptr ? real_span(*span) : timespec{}), is_set_(span != nullptr) {}
  RealTimeout(clockid_t clock, const timespec* deadline)
      : value_(deadline != nullptr ? real_deadline(clock, *deadline) : timespec{}),
        is_set_(deadline != nullptr) {}
  /// Negative is for ever.
  explicit RealTimeout(int milliseconds)
      : value_(real_span(timespec{milliseconds / 1000, milliseconds % 1000 * 1'000'000L})),
        is_set_(milliseconds >= 0) {}

  [[nodiscard]] const timespec* get() const { return is_set_ ? &value_ : nullptr; }

 private:
  timespec value_;
  bool is_set_;
};

}  // namespace fedsim
