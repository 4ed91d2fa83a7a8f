#include "scenarios/radio/track.hpp"

#include <algorithm>
#include <cmath>
#include <limits>

namespace fedsim {

Track::Track(const RadioNode& node) {
  constexpr double kEndless = std::numeric_limits<double>::infinity();
  strides_.push_back({0, kEndless, node.start});
  for (const Move& move : node.moves) {
    const double now_s = to_seconds(move.at);
    const Spot here = stride_at(now_s).at(now_s);
    while (!strides_.empty() && strides_.back().from_s >= now_s) {
      strides_.pop_back();
    }
    if (!strides_.empty()) {
      strides_.back().until_s = now_s;
    }
    const double travel_s = std::sqrt(squared_distance(here, move.to)) / move.speed;
    if (!(travel_s > 0 && travel_s < kEndless)) {
      strides_.push_back({now_s, kEndless, here});
      continue;
    }
    const Spot velocity{(move.to.x - here.x) / travel_s, (move.to.y - here.y) / travel_s};
    strides_.push_back({now_s, now_s + travel_s, here, velocity});
    strides_.push_back({now_s + travel_s, kEndless, move.to});
  }
}

const Stride& Track::stride_at(double time_s) const {
  return *std::ranges::upper_bound(strides_, time_s, {}, &Stride::until_s);
}

Tracks::Tracks(const RadioSpec& radio) {
  of_radio.reserve(radio.nodes.size());
  for (const RadioNode& node : radio.nodes) {
    of_radio.emplace_back(node);
    for (const Move& move : node.moves) {
      top_speed = std::max(top_speed, move.speed);
    }
  }
}

}  // namespace fedsim
