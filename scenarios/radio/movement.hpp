#pragma once

#include <cstdint>
#include <map>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "scenarios/model/radio_spec.hpp"

namespace fedsim {

inline constexpr std::size_t kMostRadios = 200'000;
inline constexpr std::size_t kMostMoves = 10'000'000;
inline constexpr double kMostMetres = 1e8;
inline constexpr double kMostMetresPerSecond = 1e4;

struct Field {
  Spot low;
  Spot high;
};

/// Throws InputError, without a place, if the spot is outside. If no field is stated, it reaches
/// from the origin as far as the nodes go.
void require_within_field(const std::optional<Field>& field, std::string_view node, Spot spot);

struct Movement {
  std::map<std::uint32_t, RadioNode> nodes;  // By their numbers in the file.
  std::optional<Field> field;
};

/// Reads an ns-2 movement file, as `setdest` and BonnMotion write it. Without a field, it takes the
/// one that `setdest` names in its first comment. Throws InputError with the line.
[[nodiscard]] Movement read_ns2_movement(std::string_view text, const std::string& file,
                                         std::optional<Field> field);

struct WaypointModel {
  double least_speed = 1;
  double top_speed = 20;
  Time pause{};
};

/// Places nodes at random, and with a model moves them until `end`. What a node does depends only
/// on the seed and its position in the list.
[[nodiscard]] std::vector<RadioNode> random_movement(std::size_t count, const Field& field,
                                                     const std::optional<WaypointModel>& model,
                                                     std::uint64_t seed, Time end);

}  // namespace fedsim
