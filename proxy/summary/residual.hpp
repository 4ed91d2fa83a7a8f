#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <cstdint>

namespace fedsim {

/// How far what domains assumed lies from what the others then published. Each miss is counted in
/// units of its allowance. Kinds are kept apart, so that many easy ones cannot hide another.
class Residual {
 public:
  enum Kind : std::uint8_t { kDelay, kLoss, kLoad, kAirUse, kAirFlows, kKinds };

  void add(Kind kind, double miss, double allowance) {
    const double ratio = miss / allowance;
    squares_[kind] += ratio * ratio;
    ++counts_[kind];
    add_outlier(miss, allowance);
  }

  /// A miss that matters only if it is large.
  void add_outlier(double miss, double allowance) {
    worst_ = std::max(worst_, std::abs(miss / allowance));
  }

  Residual& operator+=(const Residual& other) {
    for (std::size_t kind = 0; kind < kKinds; ++kind) {
      squares_[kind] += other.squares_[kind];
      counts_[kind] += other.counts_[kind];
    }
    worst_ = std::max(worst_, other.worst_);
    return *this;
  }

  /// At most 1 if each kind's RMS is within 1 and the worst miss within 5.
  [[nodiscard]] double norm() const {
    double norm = worst_ / kWorstAllowed;
    for (std::size_t kind = 0; kind < kKinds; ++kind) {
      norm = std::max(norm, std::sqrt(squares_[kind] / std::max(1.0, counts_[kind])));
    }
    return norm;
  }

  void serialize(auto& archive) { archive(squares_, counts_, worst_); }

 private:
  static constexpr double kWorstAllowed = 5;

  std::array<double, kKinds> squares_{};
  std::array<double, kKinds> counts_{};
  double worst_ = 0;
};

}  // namespace fedsim
