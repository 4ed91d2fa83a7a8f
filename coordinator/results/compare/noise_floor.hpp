#pragma once

#include <algorithm>

#include "scenarios/model/scenario.hpp"

namespace fedsim {

/// Drop-tail TCP draws no random numbers, so without a jitter two seeds would give the same run.
inline constexpr Time kNoiseFloorJitter = 20ms;

[[nodiscard]] inline bool needs_noise_floor_jitter(const Scenario& scenario) {
  const auto uses_tcp = [](const FlowSpec& flow) { return flow.traffic.uses_tcp(); };
  return scenario.start_jitter < kNoiseFloorJitter && std::ranges::any_of(scenario.flows, uses_tcp);
}

}  // namespace fedsim
