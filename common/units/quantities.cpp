#include "common/units/quantities.hpp"

#include <fmt/core.h>
#include <algorithm>
#include <array>
#include <optional>
#include <span>

#include "common/errors/errors.hpp"
#include "common/text/printable.hpp"
#include "common/text/strings.hpp"
#include "common/units/decimal.hpp"

namespace fedsim {
namespace {

/// Stands for factor * 10^exponent of the base unit.
struct UnitScale {
  std::string_view name;
  std::uint64_t factor;
  int exponent;
};

// In picoseconds. The micro sign and the Greek letter mu look alike, and both are typed.
constexpr auto kTimeUnits = std::to_array<UnitScale>({{"s", 1, 12},
                                                      {"ms", 1, 9},
                                                      {"us", 1, 6},
                                                      {"ns", 1, 3},
                                                      {"ps", 1, 0},
                                                      {"\u00b5s", 1, 6},
                                                      {"\u03bcs", 1, 6},
                                                      {"sec", 1, 12},
                                                      {"min", 60, 12},
                                                      {"h", 3600, 12},
                                                      {"d", 86'400, 12}});
constexpr auto kUnitPrefixes = std::to_array<UnitScale>({{"", 1, 0},
                                                         {"k", 1, 3},
                                                         {"m", 1, 6},
                                                         {"g", 1, 9},
                                                         {"t", 1, 12},
                                                         {"ki", 1ULL << 10, 0},
                                                         {"mi", 1ULL << 20, 0},
                                                         {"gi", 1ULL << 30, 0},
                                                         {"ti", 1ULL << 40, 0}});
// Letter case tells bits from bytes, so it matters in these.
constexpr auto kRateUnits = std::to_array<UnitScale>(
    {{"bps", 1, 0}, {"bit/s", 1, 0}, {"b/s", 1, 0}, {"bit", 1, 0}, {"Bps", 8, 0}, {"B/s", 8, 0}});
constexpr auto kSizeUnits =
    std::to_array<UnitScale>({{"B", 1, 0}, {"byte", 1, 0}, {"bytes", 1, 0}});

std::optional<UnitScale> find_unit(std::string_view name, std::span<const UnitScale> units) {
  const auto found = std::ranges::find(units, lower_case(name), &UnitScale::name);
  return found == units.end() ? std::nullopt : std::optional(*found);
}

std::optional<UnitScale> find_prefixed_unit(std::string_view name,
                                            std::span<const UnitScale> units) {
  for (const UnitScale& unit : units) {
    if (!name.ends_with(unit.name)) {
      continue;
    }
    if (const auto prefix =
            find_unit(name.substr(0, name.size() - unit.name.size()), kUnitPrefixes)) {
      return UnitScale{name, prefix->factor * unit.factor, prefix->exponent};
    }
  }
  return std::nullopt;
}

/// A number and the unit after it.
class WrittenQuantity {
 public:
  /// `kind` completes "is not ...".
  WrittenQuantity(std::string_view text, std::string_view kind)
      : text_(text), unit_(trim_blanks(text)) {
    const std::optional<Decimal> number = Decimal::take(unit_);
    if (!number) {
      fail(fmt::format("is not {}", kind));
    }
    if (unit_.starts_with(',')) {
      fail("has a comma, which could mark decimals or thousands; write 1.5 or 1500");
    }
    number_ = *number;
    unit_ = trim_blanks(unit_);
  }

  [[nodiscard]] std::string_view unit() const { return unit_; }
  [[nodiscard]] const Decimal& number() const { return number_; }

  /// The amount in the base unit. `advice` is for a unit that is missing or unknown.
  [[nodiscard]] Decimal amount(const std::optional<UnitScale>& scale,
                               std::string_view advice) const {
    if (!scale) {
      fail(fmt::format("has {} unit; {}", unit_.empty() ? "no" : "an unknown", advice));
    }
    if (number_.is_negative()) {
      fail("is negative");
    }
    return number_.scaled(scale->factor, scale->exponent);
  }

  template <class Value>
  [[nodiscard]] Value in_range(const std::optional<Value>& value) const {
    if (!value) {
      fail("is out of range");
    }
    return *value;
  }

  [[noreturn]] void fail(std::string_view cause) const {
    throw InputError(fmt::format("'{}' {}", printable(text_), cause));
  }

 private:
  std::string_view text_;
  std::string_view unit_;
  Decimal number_;
};

constexpr UnitScale kNoUnit{"", 1, 0};

Time parse_time_or_bare(std::string_view text, bool bare_is_seconds) {
  const WrittenQuantity time(text, "a time, such as 10ms");
  const bool bare = time.unit().empty() && (bare_is_seconds || time.number().is_zero());
  const std::optional<std::uint64_t> picoseconds =
      time.amount(find_unit(bare ? "s" : time.unit(), kTimeUnits),
                  "use s, ms, us, ns, ps, min, h or d")
          .rounded();
  if (!picoseconds || *picoseconds > static_cast<std::uint64_t>(kMaxTime.count())) {
    time.fail(fmt::format("is too long; the longest time is {}", format_time(kMaxTime)));
  }
  return Time{static_cast<std::int64_t>(*picoseconds)};
}

/// Divides a plain decimal number by 10^places without touching its digits.
std::string shift_point_left(std::string number, std::size_t places) {
  const std::size_t point = std::min(number.find('.'), number.size());
  number.erase(point, 1);
  number.insert(point - places, ".");
  number.erase(number.find_last_not_of('0') + 1);
  if (number.ends_with('.')) {
    number.pop_back();
  }
  return number;
}

/// Picks the largest unit that leaves a whole part. Each unit is 1000 times the one before.
std::string with_fitting_unit(const std::string& number, const std::array<const char*, 5>& units) {
  const std::size_t sign = number.starts_with('-') ? 1 : 0;
  const std::size_t whole_digits = std::min(number.find('.'), number.size()) - sign;
  const std::size_t step = std::min((whole_digits - 1) / 3, units.size() - 1);
  return shift_point_left(number, 3 * step) + units.at(step);
}

}  // namespace

Time parse_time(std::string_view text) {
  return parse_time_or_bare(text, false);
}

Time parse_seconds(std::string_view text) {
  return parse_time_or_bare(text, true);
}

BitRate parse_rate(std::string_view text) {
  const WrittenQuantity written(text, "a rate, such as 10Mbps");
  if (written.number().is_zero()) {
    written.fail("is zero; a rate must be positive");
  }
  const BitRate rate{written.in_range(written
                                          .amount(find_prefixed_unit(written.unit(), kRateUnits),
                                                  "use bps, kbps, Mbps, Gbps or Tbps")
                                          .to_double())};
  if (rate < kMinRate || rate > kMaxRate) {
    written.fail(
        fmt::format("is not between {} and {}", format_rate(kMinRate), format_rate(kMaxRate)));
  }
  return rate;
}

std::uint64_t parse_size(std::string_view text) {
  const WrittenQuantity size(text, "a size, such as 1500 or 64KiB");
  const Decimal bytes =
      size.amount(size.unit().empty() ? kNoUnit : find_prefixed_unit(size.unit(), kSizeUnits),
                  "use B, KB, MB, GB, KiB, MiB or GiB, with a capital B for bytes");
  // 0.1MiB is a fair thing to write, and 0.5 bytes is not.
  if (size.unit().size() <= 1 && !bytes.is_whole()) {
    size.fail("is not a whole number of bytes");
  }
  return size.in_range(bytes.rounded());
}

double parse_ratio(std::string_view text) {
  static constexpr auto kRatioUnits = std::to_array<UnitScale>({kNoUnit, {"%", 1, -2}});
  const WrittenQuantity ratio(text, "a fraction, such as 5% or 0.05");
  return ratio.in_range(
      ratio.amount(find_unit(ratio.unit(), kRatioUnits), "write 5% or 0.05").to_double());
}

double parse_fraction(std::string_view text) {
  const double fraction = parse_ratio(text);
  if (fraction > 1) {
    const bool may_be_percent = fraction <= 100 && !text.ends_with('%');
    throw InputError(
        fmt::format("'{}' is more than 1, or 100%{}", printable(text),
                    may_be_percent ? fmt::format("; did you mean {}%?", fraction) : ""));
  }
  return fraction;
}

double parse_number(std::string_view text) {
  const WrittenQuantity written(text, "a number");
  if (!written.unit().empty()) {
    written.fail("is not a plain number");
  }
  return written.in_range(written.number().to_double());
}

std::uint64_t parse_count(std::string_view text) {
  const WrittenQuantity count(text, "a whole number");
  if (!count.unit().empty() || !count.number().is_whole()) {
    count.fail("is not a whole number");
  }
  return count.in_range(count.amount(kNoUnit, "").rounded());
}

std::string format_time(Time time) {
  return time == Time{}
             ? "0s"
             : with_fitting_unit(std::to_string(time.count()), {"ps", "ns", "us", "ms", "s"});
}

std::string format_rate(BitRate rate) {
  const std::string shortest = fmt::format("{}", rate.bits_per_second());
  if (shortest.find_first_not_of("0123456789.") != std::string::npos) {
    return shortest + "bps";
  }
  return with_fitting_unit(shortest, {"bps", "kbps", "Mbps", "Gbps", "Tbps"});
}

}  // namespace fedsim
