#pragma once

#include <cstdint>

#include "scenarios/load/keys/keys.hpp"
#include "scenarios/model/radio_spec.hpp"
#include "scenarios/model/scenario.hpp"
#include "scenarios/radio/movement.hpp"

namespace fedsim {

inline constexpr std::uint32_t kMostAreas = 1024;

extern const ValueKind kRadioKind;

/// A number of metres, which may end in `m` or `km`.
[[nodiscard]] double read_metres(const YamlNode& value, double least);

/// Reads the members of `radio` that describe the radios themselves, and refuses unknown ones.
[[nodiscard]] RadioSettings read_radio_settings(const YamlNode& map);
[[nodiscard]] WaypointModel read_waypoint_model(const YamlNode& map);
void allow_only_radio_node_keys(const YamlNode& entry);

/// Writes `radio`, if there is one, with every node's movement.
void write_radio(const Scenario& scenario, const YamlMember& member);

}  // namespace fedsim
