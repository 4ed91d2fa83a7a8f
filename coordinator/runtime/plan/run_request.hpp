#pragma once

#include <optional>

#include "coordinator/runtime/plan/run_options.hpp"

namespace fedsim {

struct WarmUp;

/// What the user asked of a run.
struct RunRequest {
  RunOptions options;
  /// The mode in `options` is still to be chosen.
  bool automatic_mode = false;
  PartitionRequest partition;
  std::optional<Time> checkpoint_every;
  bool resumes = false;
  WarmUp* warm_up = nullptr;  // To fork from.
};

}  // namespace fedsim
