#pragma once

#include <ns3/nstime.h>
#include <ns3/simulator.h>

#include <algorithm>

#include "common/units/time.hpp"

namespace fedsim::ns3_domain {

// `serve` has ns-3 count picoseconds, as fedsim does.

[[nodiscard]] inline ns3::Time to_ns3(Time time) {
  return ns3::Time(time.count());
}

[[nodiscard]] inline Time now() {
  return Time{ns3::Simulator::Now().GetTimeStep()};
}

[[nodiscard]] inline ns3::Time wait_until(Time time) {
  return to_ns3(std::max(Time{}, time - now()));
}

}  // namespace fedsim::ns3_domain
