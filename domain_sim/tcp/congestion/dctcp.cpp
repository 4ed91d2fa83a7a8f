#include "domain_sim/tcp/congestion_control.hpp"

namespace fedsim {
namespace {

/// RFC 8257.
class Dctcp final : public CongestionControl {
  static constexpr double kGain = 1.0 / 16;
  // Alpha starts at 1 and the variables at 0, so they hold 1 - alpha.
  static constexpr std::size_t kUnmarkedShare = 0;

  void on_ack(CongestionState& state, const AckNews& ack) const override {
    auto& [unmarked_share, acked, marked, window_length, unused] = state.variables();
    acked += ack.segments;
    marked += ack.echoes_mark ? ack.segments : 0;
    if (acked > window_length) {
      unmarked_share += kGain * (1 - marked / acked - unmarked_share);
      acked = marked = 0;
      window_length = ack.outstanding_segments;
    }
    grow_like_reno(state, ack);
  }

  double on_congestion(CongestionState& state, CongestionSignal signal,
                       double flight_segments) const override {
    const double alpha = 1 - state.variables()[kUnmarkedShare];
    return signal == CongestionSignal::kMark ? state.window * (1 - alpha / 2) : flight_segments / 2;
  }

  [[nodiscard]] bool counts_marks() const override { return true; }
};

}  // namespace

const CongestionControl& dctcp_control() {
  static const Dctcp control;
  return control;
}

}  // namespace fedsim
