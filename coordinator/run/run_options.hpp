#pragma once

#include <cstdint>
#include <filesystem>
#include <optional>

#include "common/units/time.hpp"
#include "coordinator/partition/make_partition.hpp"

namespace fedsim {

enum class Mode : std::uint8_t { kSequential, kFederated, kConservative };

struct RunOptions {
  Mode mode = Mode::kFederated;

  // Federated.
  std::optional<Time> interval;  // Adaptive if empty.
  double precision = 0.05;
  unsigned max_iterations = 10;
  bool shadows = true;

  // Conservative: how often to check whether load has moved, and cut again. Never if empty.
  std::optional<Time> repartition_every;
  Time sync_cost = kDefaultSyncCost;

  /// Worker processes, at most one per domain. 0 is one per domain.
  unsigned workers = 0;
  /// Threads in a worker that hosts several domains. 0 shares the cores among the workers.
  unsigned threads = 0;
  /// A worker that shows no progress for this long counts as hung.
  std::chrono::milliseconds worker_timeout = 5s;
  /// The program to start as `worker`. If empty, the workers are threads of this process.
  std::filesystem::path worker_program;
};

}  // namespace fedsim
