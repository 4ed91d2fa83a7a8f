#pragma once

#include <array>
#include <cstdint>
#include <filesystem>
#include <functional>
#include <memory>
#include <optional>
#include <string>
#include <string_view>

#include "common/units/time.hpp"
#include "coordinator/partition/make_partition.hpp"

namespace fedsim {

class Checkpointer;
class Cluster;
class WorkGraph;

enum class Mode : std::uint8_t { kSequential, kFederated, kConservative };

struct IntervalRange {
  Time first{};
  Time longest{};
};

/// One try at an interval, counted rather than timed.
struct AttemptWork {
  Time start{};
  Time end{};
  std::size_t domains = 0;  // Those that ran.
  std::uint64_t events = 0;
  std::uint64_t most_events = 0;  // Of one domain.
};

struct RunOptions {
  static constexpr double kDefaultPrecision = 0.05;

  Mode mode = Mode::kFederated;

  // Federated.
  std::optional<Time> interval;  // Adaptive if empty.
  double precision = kDefaultPrecision;
  unsigned max_iterations = 10;
  bool shadows = true;
  /// For a sample, whose adaptive intervals are to be those of the run that it stands for.
  std::optional<IntervalRange> adaptive_intervals;
  /// May be empty.
  std::function<void(const AttemptWork&)> count_work;

  // Conservative: how often to check whether load has moved, and cut again. Never if empty.
  std::optional<Time> repartition_every;
  Time sync_cost = kDefaultSyncCost;

  /// Worker processes, at most one per domain. 0 is one per domain, as far as there is room.
  unsigned workers = 0;
  /// Threads in a worker that hosts several domains. 0 shares the cores among the workers.
  unsigned threads = 0;
  /// A worker that shows no progress for this long counts as hung.
  std::chrono::milliseconds worker_timeout = 5s;
  /// The program to start as `worker`. If empty, the workers are threads of this process.
  std::filesystem::path worker_program;
  /// The hosts that workers run on; null for this machine. It serves one run after another.
  std::shared_ptr<Cluster> cluster;
  /// The domains' work and traffic. If null, a worker takes a run of consecutive domains.
  std::shared_ptr<const WorkGraph> domain_graph;
  /// Null for a run without checkpoints. It serves one run.
  std::shared_ptr<Checkpointer> checkpoints;
};

/// By Mode.
inline constexpr std::array<std::string_view, 3> kModeNames{"sequential", "federated",
                                                            "conservative"};

/// How a scenario is run, once nothing is left to choose.
struct RunPlan {
  RunOptions options;
  Partition partition;  // Empty in the sequential mode.
  std::string partition_method;
  std::string reason;  // Why `--mode auto` chose it; else empty.
};

}  // namespace fedsim
