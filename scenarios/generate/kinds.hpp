#pragma once

#include "scenarios/generate/generate.hpp"

namespace fedsim {

// Each lists its own options; generators() adds those that all have.
[[nodiscard]] Generator campus_generator();
[[nodiscard]] Generator flat_generator();
[[nodiscard]] Generator internet_generator();
[[nodiscard]] Generator tree_generator();

}  // namespace fedsim
