#pragma once

#include "coordinator/runtime/modes/shared/run_context.hpp"

namespace fedsim {

[[nodiscard]] RunResult run_conservative(const RunContext& run);

}  // namespace fedsim
