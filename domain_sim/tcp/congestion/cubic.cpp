#include <utility>

#include "common/random/portable_math.hpp"
#include "domain_sim/tcp/congestion_control.hpp"

namespace fedsim {
namespace {

/// RFC 9438, with fast convergence and the slow start of RFC 5681.
class Cubic final : public CongestionControl {
  static constexpr double kScale = 0.4;
  static constexpr double kBeta = 0.7;
  static constexpr double kRenoFriendlyGain = 3 * (1 - kBeta) / (1 + kBeta);

  void on_ack(CongestionState& state, const AckNews& ack) const override {
    auto& [plateau, plateau_time, reno_window, prior_window, last_ack_time] = state.variables();
    const double now = to_seconds(ack.now);
    const double since_last_ack = now - std::exchange(last_ack_time, now);
    if (!ack.may_grow) {
      plateau_time += since_last_ack;  // The curve stands still while the window is not in use.
      return;
    }
    if (state.window < state.threshold) {
      grow_like_reno(state, ack);
      return;
    }
    if (reno_window == 0) {  // The first ACK of congestion avoidance.
      reno_window = state.window;
      plateau = std::max(plateau, state.window);
      const double climb = (plateau - state.window) / kScale;
      plateau_time = now + (climb > 0 ? portable_pow(climb, 1.0 / 3) : 0);
    }
    const auto curve = [top = plateau, top_time = plateau_time](double time) {
      return top + kScale * (time - top_time) * (time - top_time) * (time - top_time);
    };
    reno_window +=
        (reno_window < prior_window ? kRenoFriendlyGain : 1) * ack.segments / state.window;
    if (curve(now) < reno_window) {
      state.window = std::max(state.window, reno_window);
      return;
    }
    const double target =
        std::clamp(curve(now + ack.smoothed_rtt_s), state.window, 1.5 * state.window);
    state.window += (target - state.window) * std::min(1.0, ack.segments / state.window);
  }

  double on_congestion(CongestionState& state, CongestionSignal signal,
                       double flight_segments) const override {
    auto& [plateau, plateau_time, reno_window, prior_window, last_ack_time] = state.variables();
    if (signal == CongestionSignal::kTimeout) {
      plateau = 0;
    } else {
      plateau = state.window < plateau ? state.window * (1 + kBeta) / 2 : state.window;
    }
    prior_window = state.window;
    reno_window = 0;
    return flight_segments * kBeta;
  }
};

}  // namespace

const CongestionControl& cubic_control() {
  static const Cubic control;
  return control;
}

}  // namespace fedsim
