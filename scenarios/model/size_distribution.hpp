#pragma once

#include <cstdint>
#include <vector>

namespace fedsim {

/// A cumulative distribution of sizes, linear between its points.
struct SizeDistribution {
  struct Point {
    double bytes = 0;
    double probability = 0;

    friend bool operator==(const Point&, const Point&) = default;
    void serialize(auto& archive) { archive(bytes, probability); }
  };

  /// Neither column falls, and the last probability is 1. The first point holds all the
  /// probability up to its own.
  std::vector<Point> points;

  /// The size at a quantile between 0 and 1; at least one byte.
  [[nodiscard]] std::uint64_t at(double quantile) const;
  [[nodiscard]] double mean() const;

  friend bool operator==(const SizeDistribution&, const SizeDistribution&) = default;
  void serialize(auto& archive) { archive(points); }
};

}  // namespace fedsim
