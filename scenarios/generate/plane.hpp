#pragma once

#include <cstddef>

#include "common/random/random_stream.hpp"
#include "scenarios/model/scenario.hpp"

namespace fedsim {

/// Generated routers stand on a square of 5,000 miles. Positions are in km, to the metre.
inline constexpr double kPlaneSideKm = 8047;

[[nodiscard]] Position random_place(RandomStream& random);
/// A place on the plane, no further than `reach_km` from the centre along either axis.
[[nodiscard]] Position random_place_near(const Position& centre, double reach_km,
                                         RandomStream& random);

/// For nodes that have positions.
[[nodiscard]] double plane_distance_km(const Scenario& scenario, NodeId a, NodeId b);
/// Adds a link whose delay follows from the distance.
void append_fibre(Scenario& scenario, NodeId a, NodeId b, BitRate rate, double weight = 1);

/// Joins the nodes from `first` on into a connected network with power-law degrees and mostly short
/// links. Each in turn links to earlier ones: it draws a scale, from the whole plane down to a
/// town, and within its square of that size picks a node in proportion to its degree.
void grow_power_law(Scenario& scenario, NodeId first, std::size_t links_per_node, BitRate rate,
                    RandomStream& random);

}  // namespace fedsim
