#pragma once

#include "scenarios/generate/generate.hpp"

namespace fedsim {

// Each lists its own options; generators() adds those that all have.
[[nodiscard]] Generator campus_generator();

}  // namespace fedsim
