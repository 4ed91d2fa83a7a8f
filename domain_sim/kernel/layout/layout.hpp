#pragma once

#include <array>
#include <cstdint>
#include <vector>

#include "domain_sim/kernel/layout/steps.hpp"
#include "domain_sim/slice/slice.hpp"

namespace fedsim {

inline constexpr std::array kDirections{Direction::kForward, Direction::kBack};

struct LinkLayout {
  std::uint32_t arc = 0;  // Its position in the slice.
};

/// Remote arcs behind one proxy link.
struct Stretch {
  std::uint32_t flow = 0;
  std::uint32_t first_hop = 0;
  std::uint32_t end_hop = 0;
};

/// A node at which legs part. A leg's times are traced through empty queues, so a packet that has
/// waited may find the node's table changed. It then goes on at the same node of a later leg.
struct Fork {
  Time until = kNever;
  std::uint32_t later_step = 0;  // Another fork.
};

struct FlowLayout {
  /// The forward steps, and then those of the way back.
  std::array<std::uint32_t, 3> step_bounds{};
  /// The one-way delay of a data packet when all queues are empty.
  float idle_delay_s = 0;
  /// Whether the end that sends in each direction runs here, really or as a proxy source.
  std::array<bool, 2> sends{};

  [[nodiscard]] std::uint32_t begin(Direction direction) const {
    return step_bounds[index(direction)];
  }
  [[nodiscard]] std::uint32_t end(Direction direction) const {
    return step_bounds[index(direction) + 1];
  }
  [[nodiscard]] Direction direction_of(std::uint32_t step) const {
    return step < step_bounds[1] ? Direction::kForward : Direction::kBack;
  }
};

/// A slice, turned into tables that need no look-up on the packet path. It never changes.
struct Layout {
  Slice slice;
  std::vector<FlowLayout> flows;
  std::vector<LinkLayout> links;
  std::vector<Stretch> stretches;
  std::vector<Fork> forks;
  /// The hop at which each step begins. Without a border no state moves, and this is empty.
  std::vector<std::uint32_t> hop_of_step;
  std::vector<std::uint32_t> first_step_of_leg;

  // Rows of time bins, for the steps on the domain's own congested arcs and for the first steps of
  // flows that others replay. These are empty unless the border is a proxy.
  std::vector<std::uint32_t> queue_row_of_step;
  std::vector<std::uint32_t> send_row_of_flow;  // The forward row; the way back has the next.
  std::uint32_t queue_rows = 0;
  std::uint32_t send_rows = 0;

  [[nodiscard]] const SliceArc& arc_of_link(std::uint32_t link) const {
    return slice.arcs[links[link].arc];
  }
  [[nodiscard]] bool owns(const SliceArc& arc) const { return arc.owner == slice.domain; }
  /// Where the path of what a flow sends at a time begins.
  [[nodiscard]] std::uint32_t first_step(std::uint32_t flow, Direction direction,
                                         Time sent_at) const;
  /// The leg that a step lies on.
  [[nodiscard]] Leg leg_of_step(std::uint32_t flow, std::uint32_t step) const;
  /// Where routes change, an arc has this step and the next, for the packets of routers.
  [[nodiscard]] std::uint32_t step_of_arc(ArcId arc) const {
    return 2 * (slice.border == Border::kNone ? index(arc) : slice.find_arc(arc));
  }
};

/// Returns the layout, and fills `paths`.
[[nodiscard]] Layout lay_out(Slice slice, Paths& paths);
void lay_out_routed(Layout& layout, Paths& paths);

/// Whether a UDP flow's packets begin in a proxy. Its source then needs no events: a packet that
/// reaches the first link pulls the next one.
[[nodiscard]] inline bool is_pulled(const Slice& slice, const SliceFlow& flow) {
  return !flow.traffic.uses_tcp() && flow.hops > 0 && flow.legs <= 1 &&
         !slice.arc(flow, 0).is_simulated;
}

}  // namespace fedsim
