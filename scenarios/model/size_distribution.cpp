#include "scenarios/model/size_distribution.hpp"

#include <algorithm>
#include <cmath>

namespace fedsim {

std::uint64_t SizeDistribution::at(double quantile) const {
  const auto upper = std::ranges::lower_bound(points, quantile, {}, &Point::probability);
  double bytes = upper->bytes;
  if (upper != points.begin()) {
    const Point& lower = *(upper - 1);
    const double share = (quantile - lower.probability) / (upper->probability - lower.probability);
    bytes = lower.bytes + share * (upper->bytes - lower.bytes);
  }
  return static_cast<std::uint64_t>(std::max(1.0, std::round(bytes)));
}

double SizeDistribution::mean() const {
  double sum = points.front().bytes * points.front().probability;
  for (std::size_t i = 1; i < points.size(); ++i) {
    sum += (points[i].probability - points[i - 1].probability) *
           (points[i].bytes + points[i - 1].bytes) / 2;
  }
  return std::max(1.0, sum);
}

}  // namespace fedsim
