#pragma once

#include <cstdint>
#include <optional>
#include <string_view>

namespace fedsim {

/// A number as it was written, without the rounding of binary floating point.
class Decimal {
 public:
  /// Removes a number from the front of `text`, if there is one.
  [[nodiscard]] static std::optional<Decimal> take(std::string_view& text);

  [[nodiscard]] bool is_negative() const { return negative_ && digits_ != 0; }
  [[nodiscard]] bool is_zero() const { return digits_ == 0; }
  [[nodiscard]] bool is_whole() const;
  /// This number times factor * 10^exponent. The factor is at most 2^44.
  [[nodiscard]] Decimal scaled(std::uint64_t factor, int exponent) const;
  /// The nearest whole number to the magnitude, if it fits.
  [[nodiscard]] std::optional<std::uint64_t> rounded() const;
  /// The nearest double, if the number is within their range.
  [[nodiscard]] std::optional<double> to_double() const;

 private:
  void append_digit(char digit, bool after_point);

  __uint128_t digits_ = 0;
  std::int64_t exponent_ = 0;
  bool negative_ = false;
};

}  // namespace fedsim
