#pragma once

#include "common/ids.hpp"
#include "domain_sim/kernel/events/event.hpp"
#include "domain_sim/tcp/segment.hpp"
#include "scenarios/routing/legs.hpp"

namespace fedsim {

/// Stands at both ends of the flows of live programs, in place of TcpHosts.
class LiveEnds {
 public:
  virtual ~LiveEnds() = default;

  /// `side` is the direction in which the end that gets the segment sends.
  virtual void on_segment(FlowId flow, Direction side, const Segment& segment, Time now) = 0;
  /// A kTimeout whose place is past all flows.
  virtual void on_timer(const Event& timer) = 0;
};

}  // namespace fedsim
