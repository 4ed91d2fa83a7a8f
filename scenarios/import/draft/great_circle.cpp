#include "scenarios/import/draft/great_circle.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>

namespace fedsim {
namespace {

constexpr double kEarthRadiusKm = 6371;

double sine_of_degrees(double degrees) {
  const double x =
      std::remainder(degrees, 360.0) * (std::numbers::pi / 180);  // remainder is exact.
  double sum = 1;
  for (int n = 30; n > 0; n -= 2) {  // The Taylor series, from its smallest term.
    sum = 1 - sum * x * x / (n * (n + 1));
  }
  return x * sum;
}

/// The angle of the point (x, y) in the first quadrant, in radians.
double first_quadrant_angle(double x, double y) {
  constexpr int kHalvings = 4;  // Leaves a tangent below 0.1, where the series is short.
  for (int i = 0; i < kHalvings; ++i) {
    x += std::sqrt(x * x + y * y);
  }
  const double tangent = y / x;
  double sum = 0;
  for (int n = 17; n > 0; n -= 2) {
    sum = 1.0 / n - sum * tangent * tangent;
  }
  return (1 << kHalvings) * tangent * sum;
}

}  // namespace

double great_circle_km(const Position& a, const Position& b) {
  const double north = sine_of_degrees((b.y - a.y) / 2);
  const double east = sine_of_degrees((b.x - a.x) / 2);
  const double cosines = sine_of_degrees(90 - a.y) * sine_of_degrees(90 - b.y);
  const double haversine = std::clamp(north * north + cosines * east * east, 0.0, 1.0);
  return 2 * kEarthRadiusKm * first_quadrant_angle(std::sqrt(1 - haversine), std::sqrt(haversine));
}

}  // namespace fedsim
