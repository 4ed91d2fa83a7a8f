#include "common/units/quantities.hpp"

#include <doctest/doctest.h>

#include "common/random/random_stream.hpp"
#include "tests/support/refusal.hpp"

namespace fedsim {

using testing::check_refusal;

TEST_CASE("times are read exactly") {
  CHECK(parse_time("0.25s") == 250ms);
  CHECK(parse_time("1e-06s") == 1us);
  CHECK(parse_time(" 5 µs ") == 5us);
  CHECK(parse_time("1.5min") == 90s);
  CHECK(parse_time("0") == 0s);
  CHECK(parse_time("1999999.999999999999s") == kMaxTime - Time{1});
  CHECK(parse_time("0.30000000000000004440892098500626161694526672363281250s") == 300ms);
  CHECK(parse_time("1.5ps") == Time{2});
  CHECK(parse_seconds("2.5") == 2500ms);
}

TEST_CASE("rates, sizes, fractions and counts take their usual spellings") {
  CHECK(parse_rate("1e9bps") == BitRate{1e9});
  CHECK(parse_rate("1.544 Mbit/s") == BitRate{1'544'000});
  CHECK(parse_rate("2MB/s") == BitRate{16e6});
  CHECK(parse_rate("1Kibit") == BitRate{1024});
  CHECK(parse_size("128KiB") == 131'072);
  CHECK(parse_size("1.5MB") == 1'500'000);
  CHECK(parse_size("1e6") == 1'000'000);
  CHECK(parse_fraction("7%") == 0.07);
  CHECK(parse_ratio("120%") == 1.2);
  CHECK(parse_number("-.5e1") == -5);
  CHECK(parse_count("010") == 10);
  CHECK(parse_count("18446744073709551615") == ~0ULL);
}

TEST_CASE("a bad quantity is refused with its cause") {
  check_refusal([] { return parse_time("5"); }, "no unit");
  check_refusal([] { return parse_time("5 weeks"); }, "unknown unit");
  check_refusal([] { return parse_time("-1s"); }, "negative");
  check_refusal([] { return parse_time("0,5s"); }, "comma");
  check_refusal([] { return parse_time("2000000.000000000001s"); }, "too long");
  check_refusal([] { return parse_time("1e99999999999999999999s"); }, "too long");
  check_refusal([] { return parse_rate("0Mbps"); }, "zero");
  check_refusal([] { return parse_rate("10MBPS"); }, "unknown unit");
  check_refusal([] { return parse_rate("1e15bps"); }, "not between");
  check_refusal([] { return parse_size("1Mb"); }, "capital B");
  check_refusal([] { return parse_size("0.5"); }, "whole");
  check_refusal([] { return parse_fraction("5"); }, "more than 1");
  check_refusal([] { return parse_number("nan"); }, "not a number");
  check_refusal([] { return parse_number("1e999"); }, "out of range");
  check_refusal([] { return parse_count("18446744073709551616"); }, "out of range");
}

TEST_CASE("formatted times and rates are short and read back exactly") {
  CHECK(format_time(1500us) == "1.5ms");
  CHECK(format_time(3600s) == "3600s");
  CHECK(format_rate(BitRate{1e8}) == "100Mbps");
  RandomStream random(1, 0, Purpose::kTest);
  for (int trial = 0; trial < 5000; ++trial) {
    const auto ticks = static_cast<std::int64_t>(random.below(kMaxTime.count()));
    const Time time{ticks >> random.below(60)};
    REQUIRE(parse_time(format_time(time)) == time);
    const BitRate rate{portable_pow(10, 14 * random.uniform())};
    REQUIRE(parse_rate(format_rate(rate)) == rate);
  }
}

}  // namespace fedsim
