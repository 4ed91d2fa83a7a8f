#pragma once

#include <filesystem>
#include <optional>

#include "coordinator/partition/load/load_forecast.hpp"

namespace fedsim {

/// What is known of a scenario's load. Each estimate is made when it is first needed, and once.
class LoadEstimates {
 public:
  /// Reads the profile at once, unless its path is empty, so that a bad one is always refused.
  LoadEstimates(const Scenario& scenario, const Routes& routes,
                const std::filesystem::path& profile);

  [[nodiscard]] const Scenario& scenario() const { return scenario_; }
  [[nodiscard]] const Routes& routes() const { return routes_; }
  [[nodiscard]] const LoadForecast& forecast();
  /// From the profile, or else from a short profiling run.
  [[nodiscard]] const NetworkLoad& measured();

 private:
  const Scenario& scenario_;
  const Routes& routes_;
  std::optional<LoadForecast> forecast_;
  std::optional<NetworkLoad> measured_;
};

}  // namespace fedsim
