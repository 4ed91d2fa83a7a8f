#pragma once

#include <cstdint>
#include <string>
#include <string_view>

#include "common/units/bit_rate.hpp"
#include "common/units/time.hpp"

namespace fedsim {

// Each parser throws an InputError that gives the cause; the caller adds the place. Numbers may
// have a fraction and an exponent. Only parse_number accepts negative ones.

/// "5ms", "0.25s" or "0", to the nearest picosecond and at most kMaxTime.
[[nodiscard]] Time parse_time(std::string_view text);
/// As parse_time, but a bare number is in seconds.
[[nodiscard]] Time parse_seconds(std::string_view text);
/// "10Mbps" or "1e9 bit/s", from kMinRate to kMaxRate.
[[nodiscard]] BitRate parse_rate(std::string_view text);
/// "1500", "1MB" or "128KiB", in bytes.
[[nodiscard]] std::uint64_t parse_size(std::string_view text);
/// "5%" or "0.05", from 0 to 1.
[[nodiscard]] double parse_fraction(std::string_view text);
/// As parse_fraction, but it may exceed 1.
[[nodiscard]] double parse_ratio(std::string_view text);
/// A finite number.
[[nodiscard]] double parse_number(std::string_view text);
/// A whole number.
[[nodiscard]] std::uint64_t parse_count(std::string_view text);

/// Short text that parse_time turns into exactly this time.
[[nodiscard]] std::string format_time(Time time);
/// Short text that parse_rate turns into exactly this rate.
[[nodiscard]] std::string format_rate(BitRate rate);

}  // namespace fedsim
