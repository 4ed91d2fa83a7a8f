#pragma once

#include "scenarios/model/scenario.hpp"

namespace fedsim {

/// The distance between two geographic positions on a sphere of the Earth's mean radius. It uses
/// only IEEE arithmetic, so every processor computes the same bits.
[[nodiscard]] double great_circle_km(const Position& a, const Position& b);

}  // namespace fedsim
