#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <numeric>

#include "common/units/time.hpp"

namespace fedsim {

/// An amount of work in each period of a run.
struct ByPeriod {
  static constexpr std::size_t kPeriods = 8;
  std::array<double, kPeriods> amounts{};

  /// An amount spread evenly from `start` to `end`, in a run of equal periods. What lies beyond
  /// the run counts for its last period.
  [[nodiscard]] static ByPeriod spread(double amount, Time start, Time end, Time duration);
  [[nodiscard]] static Time period_length(Time duration) { return duration / kPeriods + Time{1}; }

  [[nodiscard]] double total() const {
    return std::accumulate(amounts.begin(), amounts.end(), 0.0);
  }
  [[nodiscard]] double dot(const ByPeriod& other) const {
    return std::inner_product(amounts.begin(), amounts.end(), other.amounts.begin(), 0.0);
  }
  ByPeriod& operator+=(const ByPeriod& other) {
    for (std::size_t period = 0; period < kPeriods; ++period) {
      amounts[period] += other.amounts[period];
    }
    return *this;
  }
  friend ByPeriod operator+(ByPeriod sum, const ByPeriod& other) { return sum += other; }
  friend ByPeriod operator*(ByPeriod scaled, double factor) {
    for (double& amount : scaled.amounts) {
      amount *= factor;
    }
    return scaled;
  }
  /// Raises each amount to at least that of `other`.
  void raise_to(const ByPeriod& other) {
    for (std::size_t period = 0; period < kPeriods; ++period) {
      amounts[period] = std::max(amounts[period], other.amounts[period]);
    }
  }
};

}  // namespace fedsim
