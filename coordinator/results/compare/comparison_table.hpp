#pragma once

#include <iosfwd>

#include "coordinator/results/compare/comparison.hpp"

namespace fedsim {

/// Prints the comparison for people, within 80 columns.
void print_comparison(const Comparison& comparison, std::ostream& out);

}  // namespace fedsim
