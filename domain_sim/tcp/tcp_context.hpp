#pragma once

#include "domain_sim/tcp/congestion_control.hpp"
#include "domain_sim/tcp/segment_output.hpp"
#include "scenarios/model/flow_spec.hpp"

namespace fedsim {

[[nodiscard]] inline bool uses_ecn(const TcpSpec& spec, const CongestionControl& control) {
  return spec.ecn || control.counts_marks();
}

/// All that an end point knows of the world during one call.
struct TcpContext {
  const TcpSpec& spec;
  const CongestionControl& control;
  Time now;
  /// The end point appends what it sends.
  SegmentOutput& output;

  [[nodiscard]] bool uses_ecn() const { return fedsim::uses_ecn(spec, control); }
};

}  // namespace fedsim
