#include "domain_sim/tcp/congestion_control.hpp"

namespace fedsim {
namespace {

/// RFC 5681 with its equation 3: the window grows per ACK, so delayed ACKs halve the growth.
class NewReno final : public CongestionControl {
  void on_ack(CongestionState& state, const AckNews& ack) const override {
    AckNews counted = ack;
    counted.segments = std::min(ack.segments, 1.0);
    grow_like_reno(state, counted);
  }

  double on_congestion(CongestionState& /*state*/, CongestionSignal /*signal*/,
                       double flight_segments) const override {
    return flight_segments / 2;
  }
};

}  // namespace

const CongestionControl& newreno_control() {
  static const NewReno control;
  return control;
}

}  // namespace fedsim
