#pragma once

#include "domain_sim/kernel/counts/counters.hpp"

namespace fedsim::testing {

inline double mean_delay_s(const FlowCounters& flow) {
  return flow.delay.seconds() / static_cast<double>(flow.received_packets);
}

inline double goodput_bps(const FlowCounters& flow, Time span) {
  return 8 * static_cast<double>(flow.received_bytes) / to_seconds(span);
}

inline double mean_wait_s(const ArcCounters& arc) {
  return arc.waited.seconds() / static_cast<double>(arc.sent_packets);
}

/// The mean number of waiting packets, by Little's law.
inline double mean_backlog(const ArcCounters& arc, Time span) {
  return arc.waited.seconds() / to_seconds(span);
}

inline double utilization(const ArcCounters& arc, Time span) {
  return to_seconds(arc.busy) / to_seconds(span);
}

}  // namespace fedsim::testing
