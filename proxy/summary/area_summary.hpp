#pragma once

#include <cstdint>
#include <vector>

#include "common/ids.hpp"
#include "common/units/time.hpp"

namespace fedsim {

/// How much of an interval the air was busy at a radio.
struct AirUse {
  std::uint32_t radio = 0;
  float busy_s = 0;
};

/// What became of a flow's packets in the air.
struct AirOutcome {
  FlowId flow{};
  std::uint32_t boarded = 0;
  std::uint32_t landed = 0;
  float delay_s = 0;  // Of all that landed.
};

/// Where and when a route request first came to a radio that both domains simulate.
struct FloodEntry {
  Time at{};  // From the start of the interval.
  FlowId flow{};
  std::uint32_t radio = 0;
  std::uint32_t ttl = 0;
  std::uint32_t number = 0;  // Tells it from the others that the flow's ends have sent.
};

/// What the domain of an area tells a neighbour about the radios and flows that they share.
struct AreaSummary {
  std::vector<AirUse> radios;
  std::vector<AirOutcome> flows;
  std::vector<FloodEntry> floods;

  void serialize(auto& archive) {
    archive.flat(radios);
    archive.flat(flows);
    archive.flat(floods);
  }
};

}  // namespace fedsim
