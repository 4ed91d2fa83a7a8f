#include <doctest/doctest.h>
#include <algorithm>
#include <array>
#include <cmath>
#include <set>

#include "common/random/portable_math.hpp"
#include "common/random/random_stream.hpp"
#include "tests/support/within.hpp"

namespace fedsim::testing {

TEST_CASE("portable log, exp and pow agree with libm") {
  RandomStream random(1, 0, Purpose::kTest);
  double log_error = 0;
  double exp_error = 0;
  double pow_error = 0;
  for (int draw = 0; draw < 50'000; ++draw) {
    const double power = 1400 * (random.uniform() - 0.5);
    const double near_one = 1 + std::ldexp(random.uniform() - 0.5, -(draw % 30));
    for (const double x : {std::exp(power), near_one, random.uniform()}) {
      log_error = std::max(log_error, std::abs(portable_log(x) / std::log(x) - 1));
    }
    exp_error = std::max(exp_error, std::abs(portable_exp(power) / std::exp(power) - 1));
    const double base = 100 * random.uniform();
    pow_error = std::max(pow_error,
                         std::abs(portable_pow(base, power / 70) / std::pow(base, power / 70) - 1));
  }
  CHECK(log_error < 1e-15);
  CHECK(exp_error < 2e-13);
  CHECK(pow_error < 1e-13);
}

TEST_CASE("portable functions are exact at their fixed points, and saturate") {
  CHECK(portable_log(1) == 0);
  CHECK(portable_exp(0) == 1);
  CHECK(portable_pow(7.5, 0) == 1);
  CHECK(portable_pow(0.998, 1e15) == 0);
  CHECK(std::isinf(portable_exp(1e300)));
}

TEST_CASE("streams differ by seed, entity, purpose and branch, and repeat otherwise") {
  std::set<std::uint64_t> draws;
  for (std::uint64_t seed = 0; seed < 20; ++seed) {
    for (std::uint64_t entity = 0; entity < 20; ++entity) {
      for (const Purpose purpose : {Purpose::kArrivals, Purpose::kLinkLoss}) {
        RandomStream stream(seed, entity, purpose);
        draws.insert({stream.branch(0).bits(), stream.branch(1).bits()});
        draws.insert({stream.bits(), stream.bits()});
      }
    }
  }
  CHECK(draws.size() == 20 * 20 * 2 * 4);
  CHECK(draws.contains(RandomStream(3, 4, Purpose::kLinkLoss).bits()));
}

TEST_CASE("draws follow their distributions") {
  constexpr int kDraws = 200'000;
  RandomStream random(2, 0, Purpose::kTest);
  std::array<int, 10> by_digit{};
  double sum = 0;
  int above_twice_the_mean = 0;
  for (int draw = 0; draw < kDraws; ++draw) {
    ++by_digit.at(random.below(by_digit.size()));
    const double value = random.exponential(3);
    sum += value;
    above_twice_the_mean += value > 6 ? 1 : 0;
  }
  for (const int count : by_digit) {
    CHECK(count == within(0.03, kDraws / 10.0));
  }
  CHECK(sum / kDraws == within(0.01, 3));
  CHECK(above_twice_the_mean == within(0.025, kDraws * std::exp(-2)));
}

}  // namespace fedsim::testing
