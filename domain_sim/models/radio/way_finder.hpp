#pragma once

#include <cstdint>
#include <vector>

#include "domain_sim/models/radio/node_grid.hpp"

namespace fedsim {

/// The field at one moment, and the ways of fewest hops through it.
class WayFinder {
 public:
  WayFinder(const Tracks& tracks, double range, Time now);

  [[nodiscard]] Spot spot(RadioIndex radio) const { return spots_[radio]; }
  void visit_near(RadioIndex radio, double reach, const auto& visit) {
    grid_.search(spots_[radio], reach, now_, [&](RadioIndex near, double) { visit(near); });
  }
  /// The radios on the way, with both ends. If there is none, the way leads as near as it can.
  [[nodiscard]] std::vector<RadioIndex> way(RadioIndex from, RadioIndex to);

 private:
  double range_;
  Time now_;
  std::vector<Spot> spots_;
  NodeGrid grid_;
  std::vector<RadioIndex> previous_;  // kNoRadio between searches.
};

}  // namespace fedsim
