#include "domain_sim/tcp/congestion_control.hpp"

namespace fedsim {
namespace {

/// RFC 5681 with byte counting: the window grows by a segment per round trip.
class NewRenoAbc final : public CongestionControl {
  void on_ack(CongestionState& state, const AckNews& ack) const override {
    grow_like_reno(state, ack);
  }

  double on_congestion(CongestionState& /*state*/, CongestionSignal /*signal*/,
                       double flight_segments) const override {
    return flight_segments / 2;
  }
};

}  // namespace

const CongestionControl& newreno_abc_control() {
  static const NewRenoAbc control;
  return control;
}

}  // namespace fedsim
