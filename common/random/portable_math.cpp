#include "common/random/portable_math.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>

namespace fedsim {

double portable_exp(double x) {
  x = std::clamp(x, -800.0, 800.0);
  const double doublings = std::round(x / std::numbers::ln2);
  const double rest = x - doublings * std::numbers::ln2;
  double series = 1;
  for (int term = 14; term > 0; --term) {
    series = 1 + series * rest / term;
  }
  return std::ldexp(series, static_cast<int>(doublings));
}

double portable_pow(double base, double exponent) {
  return portable_exp(exponent * portable_log(base));
}

}  // namespace fedsim
