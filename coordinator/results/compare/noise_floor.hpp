#pragma once

#include <algorithm>
#include <optional>

#include "scenarios/routing/routes.hpp"

namespace fedsim {

/// Drop-tail TCP draws no random numbers, so without a jitter two seeds would give the same run.
/// This much is enough on any network.
inline constexpr Time kNoiseFloorJitter = 20ms;

[[nodiscard]] inline bool needs_noise_floor_jitter(const Scenario& scenario) {
  const auto uses_tcp = [](const FlowSpec& flow) { return flow.traffic.uses_tcp(); };
  return scenario.start_jitter < kNoiseFloorJitter && std::ranges::any_of(scenario.flows, uses_tcp);
}

/// The start jitter for both runs of the noise floor, which is less on a small network or in a
/// short run. Nothing if the scenario's own serves.
[[nodiscard]] std::optional<Time> noise_floor_jitter(const Scenario& scenario,
                                                     const Routes& routes);

}  // namespace fedsim
