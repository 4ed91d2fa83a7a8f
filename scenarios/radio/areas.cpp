#include "scenarios/radio/areas.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "scenarios/radio/track.hpp"

namespace fedsim {
namespace {

std::uint32_t strip_at(double position, double low, double high, std::uint32_t strips) {
  const double share = high > low ? (position - low) / (high - low) : 0;
  return static_cast<std::uint32_t>(std::clamp(share * strips, 0.0, strips - 1.0));
}

double nearest_in_strip(double position, double low, double high, std::uint32_t strip,
                        std::uint32_t strips) {
  const double width = (high - low) / strips;
  return std::clamp(position, low + strip * width, low + (strip + 1) * width);
}

}  // namespace

std::uint32_t area_at(const RadioSpec& radio, Spot spot) {
  return strip_at(spot.y, radio.low.y, radio.high.y, radio.rows) * radio.columns +
         strip_at(spot.x, radio.low.x, radio.high.x, radio.columns);
}

double squared_distance_to_area(const RadioSpec& radio, std::uint32_t area, Spot spot) {
  return squared_distance(
      spot,
      {nearest_in_strip(spot.x, radio.low.x, radio.high.x, area % radio.columns, radio.columns),
       nearest_in_strip(spot.y, radio.low.y, radio.high.y, area / radio.columns, radio.rows)});
}

bool are_neighbours(const RadioSpec& radio, std::uint32_t one, std::uint32_t other) {
  const auto is_close = [](std::uint32_t a, std::uint32_t b) { return a <= b + 1 && b <= a + 1; };
  return one != other && is_close(one % radio.columns, other % radio.columns) &&
         is_close(one / radio.columns, other / radio.columns);
}

std::string area_name(const RadioSpec& radio, std::uint32_t area) {
  return area_count(radio) == 1
             ? kWholeFieldName
             : fmt::format("area{}_{}", area % radio.columns, area / radio.columns);
}

}  // namespace fedsim
