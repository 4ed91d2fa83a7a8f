#pragma once

#include <cstdint>
#include <filesystem>
#include <map>
#include <optional>
#include <string>
#include <vector>

#include "coordinator/studies/sweep/study/axis.hpp"
#include "scenarios/load/load_scenario.hpp"

namespace fedsim {

inline constexpr std::size_t kMostSweepTrials = 100'000;

struct SweepGoal {
  std::string metric;
  bool maximizes = false;
  /// A larger grid is searched, and not run in full.
  std::size_t most_points = 100;
};

/// By path, for the scripts that other simulators run.
using ScriptChecksums = std::map<std::string, std::uint64_t>;

/// What a sweep is to find out: all that its results depend on.
struct Study {
  std::filesystem::path scenario_file;
  std::vector<Override> overrides;
  /// Options of `run`, by name. A switch that is on has the value "true".
  std::map<std::string, std::string> options;
  std::vector<SweepAxis> axes;
  std::vector<std::uint64_t> seeds;
  std::vector<std::string> metrics;
  std::optional<SweepGoal> goal;
  bool keeps_trials = false;
  ScriptChecksums scripts;

  [[nodiscard]] bool is_search() const {
    return goal && grid_size(axes) > static_cast<double>(goal->most_points);
  }
  /// A search may end sooner.
  [[nodiscard]] double point_count() const {
    return is_search() ? static_cast<double>(goal->most_points) : grid_size(axes);
  }
};

}  // namespace fedsim
