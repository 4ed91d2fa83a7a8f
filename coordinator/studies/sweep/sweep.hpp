#pragma once

#include <filesystem>

#include "coordinator/runtime/plan/run_options.hpp"
#include "coordinator/studies/sweep/study/study.hpp"

namespace fedsim {

/// How and where a study is carried out. None of it changes a result.
struct SweepSettings {
  std::filesystem::path out;
  /// The workers' program and cluster, how many of them there are, and each trial's threads.
  RunOptions workers;
  /// If set, trials run one at a time, and get these options of `run` for their own workers.
  std::optional<std::vector<std::string>> spread_words;
  std::optional<std::chrono::milliseconds> trial_timeout;
  std::optional<Time> fork_at;
  bool quiet = false;
};

/// Runs those trials of a study that the folder does not hold yet. `reference` is a valid point,
/// and `checksum` is of the inputs at those that were checked.
/// Throws InputError before any trial, and RunError if all fail.
void run_sweep(const Study& study, const SweepPoint& reference, std::uint64_t checksum,
               const SweepSettings& settings);

}  // namespace fedsim
