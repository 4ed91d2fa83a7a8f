#pragma once

#include <vector>

#include "scenarios/model/radio_spec.hpp"

namespace fedsim {

[[nodiscard]] constexpr double squared_distance(Spot a, Spot b) {
  return (a.x - b.x) * (a.x - b.x) + (a.y - b.y) * (a.y - b.y);
}

/// A span of time in which a node keeps its velocity.
struct Stride {
  double from_s = 0;
  double until_s = 0;
  Spot start;
  Spot velocity;

  [[nodiscard]] Spot at(double time_s) const {
    return {start.x + velocity.x * (time_s - from_s), start.y + velocity.y * (time_s - from_s)};
  }
};

/// Where a node is at any time.
class Track {
 public:
  explicit Track(const RadioNode& node);

  [[nodiscard]] const Stride& stride_at(double time_s) const;
  [[nodiscard]] Spot at(Time time) const {
    return stride_at(to_seconds(time)).at(to_seconds(time));
  }

 private:
  std::vector<Stride> strides_;  // The last has no end.
};

/// The movement of all nodes.
struct Tracks {
  explicit Tracks(const RadioSpec& radio);

  std::vector<Track> of_radio;
  double top_speed = 0;
};

}  // namespace fedsim
