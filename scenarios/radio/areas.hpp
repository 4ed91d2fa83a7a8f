#pragma once

#include <cstdint>
#include <string>

#include "scenarios/model/radio_spec.hpp"

namespace fedsim {

// Areas are numbered row by row, from the field's low corner.

[[nodiscard]] inline std::uint32_t area_count(const RadioSpec& radio) {
  return radio.columns * radio.rows;
}
[[nodiscard]] std::uint32_t area_at(const RadioSpec& radio, Spot spot);
/// Zero inside the area.
[[nodiscard]] double squared_distance_to_area(const RadioSpec& radio, std::uint32_t area,
                                              Spot spot);
/// Whether two different areas share a side or a corner.
[[nodiscard]] bool are_neighbours(const RadioSpec& radio, std::uint32_t one, std::uint32_t other);

/// The name of the domain of a field that is not cut.
inline constexpr const char* kWholeFieldName = "radio";
/// The name of the area's domain.
[[nodiscard]] std::string area_name(const RadioSpec& radio, std::uint32_t area);

}  // namespace fedsim
