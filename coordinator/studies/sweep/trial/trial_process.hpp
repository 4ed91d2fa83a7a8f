#pragma once

#include <functional>
#include <string>
#include <string_view>

#include "coordinator/experiment/options/command.hpp"

namespace fedsim {

// Each trial has a process of its own, so that a crash or a lack of memory ends only that trial.

/// In a worker: takes an encoded TrialOrder, and returns the encoded TrialOutcome. It calls `beat`
/// while it waits.
[[nodiscard]] std::string supervise_trial(std::string_view order,
                                          const std::function<void()>& beat);

/// In the process that this starts: replaces the order in an open file by the outcome. The
/// order's words are arguments of `run`.
void perform_trial(int descriptor, const Command& run);

}  // namespace fedsim
