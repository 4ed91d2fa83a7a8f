#pragma once

#include <algorithm>
#include <array>
#include <cstdint>
#include <string_view>

#include "common/containers/lazy_box.hpp"
#include "common/units/time.hpp"

namespace fedsim {

/// A connection's congestion state, in segments. It is a plain value, so that it rolls back and
/// moves between domains with no help from the algorithm.
struct CongestionState {
  double window = 0;
  double threshold = 1e12;
  LazyBox<std::array<double, 5>> memory;

  /// The algorithm's own variables, zero at first. They take no room until it asks for them.
  std::array<double, 5>& variables() { return memory.get_or_make(); }

  void serialize(auto& archive) { archive(window, threshold, memory); }
};

/// An ACK that acknowledges new data.
struct AckNews {
  Time now{};
  double segments = 0;
  double outstanding_segments = 0;  // Still unacknowledged after it.
  double smoothed_rtt_s = 0;
  bool echoes_mark = false;
  /// False during recovery, and while something other than the window holds the sender back.
  bool may_grow = false;
};

enum class CongestionSignal : std::uint8_t { kLoss, kMark, kTimeout };

/// A congestion control algorithm. It has no state of its own.
class CongestionControl {
 public:
  virtual ~CongestionControl() = default;

  virtual void on_ack(CongestionState& state, const AckNews& ack) const = 0;
  /// Returns the new threshold. It is called at most once a window; the sender then sets the
  /// window to the threshold, or to one segment after a timeout.
  virtual double on_congestion(CongestionState& state, CongestionSignal signal,
                               double flight_segments) const = 0;
  /// Whether ECN is always on, and the receiver echoes each mark exactly (RFC 8257).
  [[nodiscard]] virtual bool counts_marks() const { return false; }
};

/// The growth of RFC 5681: slow start, and then a segment per window of acknowledged data.
inline void grow_like_reno(CongestionState& state, const AckNews& ack) {
  if (ack.may_grow) {
    state.window +=
        state.window < state.threshold ? std::min(ack.segments, 1.0) : ack.segments / state.window;
  }
}

/// The algorithm with a name from kCongestionControls.
[[nodiscard]] const CongestionControl& congestion_control(std::string_view name);

// The build lists the files in congestion/. The file NAME.cpp defines `NAME_control`.
#define FEDSIM_CONGESTION_CONTROL(name) const CongestionControl& name##_control();
#include "generated/congestion_controls.inc"
#undef FEDSIM_CONGESTION_CONTROL

}  // namespace fedsim
