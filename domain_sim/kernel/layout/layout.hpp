#pragma once

#include <array>
#include <cstdint>
#include <map>
#include <vector>

#include "domain_sim/slice/slice.hpp"

namespace fedsim {

inline constexpr std::array kDirections{Direction::kForward, Direction::kBack};

/// What a step's target is.
enum class StepKind : std::uint8_t {
  kLink,     // A link.
  kProxy,    // A stretch.
  kDelay,    // A stretch whose proxy comes down to adding a fixed time.
  kSink,     // The flow, whose packets are delivered; the node, for those that follow tables.
  kDiscard,  // The flow, whose packets matter no more to this domain.
  kMailbox,  // An exit.
  kFork,     // A fork. Packets reach it in order of time, and it does not end their path.
  kEntry,    // The flow, whose packets follow tables from here on.
  kSwitch,   // The flow, whose packets go on at the leg for their time.
  kNoRoute,  // The flow, whose packets are lost; and so for the next.
  kExpired,
};

/// One move of a flow's packets. A path is a run of links and proxies with a last step of another
/// kind, so a packet finds its way by adding one. Where packets follow tables, each arc is a path.
class Step {
 public:
  Step(StepKind kind, std::size_t target)
      : code_(static_cast<std::uint32_t>(target << kKindBits) | index(kind)) {}

  [[nodiscard]] StepKind kind() const { return id_at<StepKind>(code_ & ((1U << kKindBits) - 1)); }
  [[nodiscard]] std::uint32_t target() const { return code_ >> kKindBits; }

  [[nodiscard]] bool is_proxy() const {
    return kind() == StepKind::kProxy || kind() == StepKind::kDelay;
  }
  [[nodiscard]] bool ends_path() const {
    return kind() != StepKind::kLink && kind() != StepKind::kFork && !is_proxy();
  }

  // What the step did in this interval. It shares the cache line, so counting is nearly free.
  double wait_ps = 0;
  std::uint32_t packets = 0;

 private:
  static constexpr int kKindBits = 4;
  std::uint32_t code_;
};

struct LinkLayout {
  std::uint32_t arc = 0;  // Its position in the slice.
  std::uint32_t chain_depth = 0;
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

/// Where a flow leaves for another domain. Both domains count the crossings between them in the
/// same order, and that number, the gate, is all the address that a packet needs.
struct Exit {
  std::uint32_t flow = 0;
  std::uint32_t neighbour = 0;
  std::uint32_t gate = 0;
};

struct Neighbour {
  DomainId domain{};
  std::uint32_t exits = 0;
  std::vector<std::uint32_t> entry_steps;  // By gate.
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
  std::vector<Exit> exits;
  std::vector<Neighbour> neighbours;
  std::map<DomainId, std::uint32_t> neighbour_places;
  /// The hop at which each step begins. Without a border no state moves, and this is empty.
  std::vector<std::uint32_t> hop_of_step;
  std::vector<std::uint32_t> first_step_of_leg;
  /// By flow and direction, if packets follow tables.
  std::vector<std::array<std::uint32_t, 2>> sender_nodes;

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
  /// If packets follow tables, an arc has this step and the next.
  [[nodiscard]] std::uint32_t step_of_arc(ArcId arc) const {
    return 2 * (slice.border == Border::kNone ? index(arc) : slice.find_arc(arc));
  }
  /// Adds the neighbour if it is new.
  std::uint32_t place_of_neighbour(DomainId domain);
  [[nodiscard]] const Neighbour& neighbour(DomainId domain) const {
    return neighbours[neighbour_places.at(domain)];
  }
};

/// Returns the layout, and fills `steps`.
[[nodiscard]] Layout lay_out(Slice slice, std::vector<Step>& steps);
void lay_out_routed(Layout& layout, std::vector<Step>& steps);

/// Whether a UDP flow's packets begin in a proxy. Its source then needs no events: a packet that
/// reaches the first link pulls the next one.
[[nodiscard]] inline bool is_pulled(const Slice& slice, const SliceFlow& flow) {
  return !flow.traffic.uses_tcp() && flow.hops > 0 && flow.legs <= 1 &&
         !slice.arc(flow, 0).is_simulated;
}

}  // namespace fedsim
