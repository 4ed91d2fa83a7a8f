#pragma once

#include <compare>

#include "common/units/time.hpp"

namespace fedsim {

class BitRate {
 public:
  constexpr BitRate() = default;
  constexpr explicit BitRate(double bits_per_second) : bits_per_second_(bits_per_second) {}

  [[nodiscard]] constexpr double bits_per_second() const { return bits_per_second_; }
  [[nodiscard]] constexpr double picoseconds_per_byte() const { return 8e12 / bits_per_second_; }

  friend auto operator<=>(const BitRate&, const BitRate&) = default;
  void serialize(auto& archive) { archive(bits_per_second_); }

 private:
  double bits_per_second_ = 0;
};

/// Within these, every packet takes at least a picosecond and less than kMaxTime to send.
inline constexpr BitRate kMinRate{1};
inline constexpr BitRate kMaxRate{1e14};

}  // namespace fedsim
