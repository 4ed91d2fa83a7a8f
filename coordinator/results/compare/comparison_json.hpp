#pragma once

#include <iosfwd>
#include <string>
#include <vector>

#include "coordinator/results/compare/comparison.hpp"

namespace fedsim {

/// Writes compare.json. `files` are all that its folder holds.
void write_comparison_json(const Comparison& comparison, const std::vector<std::string>& files,
                           std::ostream& out);

}  // namespace fedsim
