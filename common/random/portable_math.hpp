#pragma once

namespace fedsim {

// libm picks its code by processor, and the last bit differs between them. These use only
// IEEE arithmetic, so every machine computes the same bits.

/// The natural logarithm of a positive, finite number.
[[nodiscard]] double portable_log(double x);
[[nodiscard]] double portable_exp(double x);
/// A positive base raised to any power.
[[nodiscard]] double portable_pow(double base, double exponent);

}  // namespace fedsim
