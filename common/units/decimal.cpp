#include "common/units/decimal.hpp"

#include <fmt/format.h>
#include <algorithm>
#include <array>
#include <charconv>
#include <limits>

namespace fedsim {
namespace {

constexpr int kWidestPowerOfTen = 38;
constexpr std::int64_t kLargestWrittenExponent = 100'000;

constexpr __uint128_t wide_power_of_ten(std::int64_t exponent) {
  __uint128_t power = 1;
  for (; exponent > 0; --exponent) {
    power *= 10;
  }
  return power;
}

/// Digits past the 25th are dropped, which leaves room for any unit's factor.
constexpr __uint128_t kDigitsFull = wide_power_of_ten(24);

bool starts_with_digit(std::string_view text) {
  return !text.empty() && text.front() >= '0' && text.front() <= '9';
}

/// True for a minus.
bool take_sign(std::string_view& text) {
  const bool negative = text.starts_with('-');
  if (negative || text.starts_with('+')) {
    text.remove_prefix(1);
  }
  return negative;
}

std::int64_t take_exponent(std::string_view& text) {
  if (!text.starts_with('e') && !text.starts_with('E')) {
    return 0;
  }
  std::string_view rest = text.substr(1);
  const bool negative = take_sign(rest);
  std::int64_t exponent = 0;
  while (starts_with_digit(rest)) {
    exponent = std::min(10 * exponent + (rest.front() - '0'), kLargestWrittenExponent);
    rest.remove_prefix(1);
    text = rest;
  }
  return negative ? -exponent : exponent;
}

}  // namespace

std::optional<Decimal> Decimal::take(std::string_view& text) {
  std::string_view rest = text;
  Decimal number;
  number.negative_ = take_sign(rest);
  bool has_digits = false;
  bool after_point = false;
  for (; starts_with_digit(rest) || (!after_point && rest.starts_with('.'));
       rest.remove_prefix(1)) {
    if (rest.front() == '.') {
      after_point = true;
    } else {
      number.append_digit(rest.front(), after_point);
      has_digits = true;
    }
  }
  if (!has_digits) {
    return std::nullopt;
  }
  number.exponent_ += take_exponent(rest);
  text = rest;
  return number;
}

void Decimal::append_digit(char digit, bool after_point) {
  if (digits_ < kDigitsFull) {
    digits_ = 10 * digits_ + static_cast<unsigned>(digit - '0');
    exponent_ -= after_point ? 1 : 0;
  } else {
    exponent_ += after_point ? 0 : 1;
  }
}

bool Decimal::is_whole() const {
  return is_zero() || exponent_ >= 0 ||
         (-exponent_ <= kWidestPowerOfTen && digits_ % wide_power_of_ten(-exponent_) == 0);
}

Decimal Decimal::scaled(std::uint64_t factor, int exponent) const {
  Decimal product = *this;
  product.digits_ *= factor;
  product.exponent_ += exponent;
  return product;
}

std::optional<std::uint64_t> Decimal::rounded() const {
  constexpr std::uint64_t kLargest = std::numeric_limits<std::uint64_t>::max();
  if (is_zero() || -exponent_ > kWidestPowerOfTen) {
    return 0;
  }
  __uint128_t whole = digits_;
  if (exponent_ < 0) {
    const __uint128_t divisor = wide_power_of_ten(-exponent_);
    whole = (digits_ + divisor / 2) / divisor;
  }
  for (std::int64_t step = 0; step < exponent_ && whole <= kLargest; ++step) {
    whole *= 10;
  }
  return whole <= kLargest ? std::optional(static_cast<std::uint64_t>(whole)) : std::nullopt;
}

std::optional<double> Decimal::to_double() const {
  std::array<char, 64> text{};
  const char* end = fmt::format_to(text.data(), "{}e{}", digits_, exponent_);
  double magnitude = 0;
  if (std::from_chars(text.data(), end, magnitude).ec != std::errc{}) {
    return std::nullopt;
  }
  return is_negative() ? -magnitude : magnitude;
}

}  // namespace fedsim
