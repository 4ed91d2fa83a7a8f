#pragma once

#include <algorithm>
#include <cstdint>
#include <span>

#include "common/units/time.hpp"

namespace fedsim {

/// How many links a flow's packet may cross where routes change.
inline constexpr std::uint8_t kTimeToLive = 64;

enum class Direction : std::uint8_t { kForward, kBack };

[[nodiscard]] constexpr Direction opposite(Direction direction) {
  return direction == Direction::kForward ? Direction::kBack : Direction::kForward;
}

enum class PathEnd : std::uint8_t { kDelivered, kNoRoute, kExpired };

/// The path of the packets that one end of a flow sends from a time on, until the next leg.
struct Leg {
  Time from{};
  std::uint32_t first_hop = 0;  // In the flow's round trip.
  std::uint32_t end_hop = 0;
  Direction direction = Direction::kForward;
  PathEnd end = PathEnd::kDelivered;

  friend bool operator==(const Leg&, const Leg&) = default;
  void serialize(auto& archive) { archive(from, first_hop, end_hop, direction, end); }
};

/// A flow's legs are in order of direction, and then of time.
[[nodiscard]] inline std::span<const Leg> legs_towards(std::span<const Leg> legs,
                                                       Direction direction) {
  const auto back = std::ranges::lower_bound(legs, Direction::kBack, {}, &Leg::direction);
  const auto forward = static_cast<std::size_t>(back - legs.begin());
  return direction == Direction::kForward ? legs.first(forward) : legs.subspan(forward);
}

/// Of one direction's legs, the one for a time of sending.
[[nodiscard]] inline const Leg* find_leg(std::span<const Leg> legs, Time sent_at) {
  const auto next = std::ranges::upper_bound(legs.begin() + 1, legs.end(), sent_at, {}, &Leg::from);
  return &*(next - 1);
}

}  // namespace fedsim
