#pragma once

#include <bit>
#include <cstdint>
#include <numbers>

namespace fedsim {

// libm picks its code by processor, and the last bit differs between them. These use only
// IEEE arithmetic, so every machine computes the same bits.

/// The natural logarithm of a positive, finite number.
[[nodiscard, gnu::always_inline]] inline double portable_log(double x) {
  // x = m * 2^e with m in [sqrt(1/2), sqrt(2)), and log m = 2 atanh((m - 1) / (m + 1)).
  constexpr auto kRootHalf = std::bit_cast<std::int64_t>(std::numbers::sqrt2 / 2);
  const auto bits = std::bit_cast<std::int64_t>(x);
  const std::int64_t exponent = (bits - kRootHalf) >> 52;
  const auto m = std::bit_cast<double>(bits - (exponent << 52));
  const double s = (m - 1) / (m + 1);
  const double s2 = s * s;
  const double s4 = s2 * s2;
  const double even = 1 + s4 * (1. / 5 + s4 * (1. / 9 + s4 * (1. / 13 + s4 * (1. / 17))));
  const double odd = 1. / 3 + s4 * (1. / 7 + s4 * (1. / 11 + s4 * (1. / 15 + s4 * (1. / 19))));
  return 2 * s * (even + s2 * odd) + static_cast<double>(exponent) * std::numbers::ln2;
}

[[nodiscard]] double portable_exp(double x);
/// A positive base raised to any power.
[[nodiscard]] double portable_pow(double base, double exponent);

}  // namespace fedsim
