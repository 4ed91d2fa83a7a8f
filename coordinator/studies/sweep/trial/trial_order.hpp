#pragma once

#include <chrono>
#include <map>
#include <optional>
#include <string>
#include <vector>

#include "coordinator/runtime/checkpoint/warm_up.hpp"
#include "coordinator/studies/sweep/trial/metrics.hpp"
#include "coordinator/studies/sweep/trial/warm_up_run.hpp"

namespace fedsim {

/// All that a host needs for one trial.
struct TrialOrder {
  std::string scenario;            // Resolved.
  std::vector<std::string> words;  // Options of `run`.
  std::string assignment;          // For --partition, unless it is empty.
  std::vector<std::string> metrics;
  bool returns_files = false;
  std::optional<std::chrono::milliseconds> timeout;
  /// If set, it is no trial but a warm-up, which ends then.
  std::optional<Time> warm_up_end;
  std::string warm_up;  // To fork from, unless it is empty.

  void serialize(auto& archive) {
    archive(scenario, words, assignment, metrics, returns_files, timeout, warm_up_end, warm_up);
  }
};

struct TrialOutcome {
  std::string error;  // Empty unless it failed.
  MetricValues metrics;
  std::map<std::string, std::string> files;  // The result folder, by path.
  std::vector<std::string> warnings;
  // Of a warm-up.
  std::string warm_up;
  std::vector<ArcHistory> arcs;

  void serialize(auto& archive) { archive(error, metrics, files, warnings, warm_up, arcs); }
};

}  // namespace fedsim
