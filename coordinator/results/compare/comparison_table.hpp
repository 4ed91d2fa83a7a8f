#pragma once

#include <iosfwd>

#include "coordinator/results/compare/comparison.hpp"

namespace fedsim {

/// Prints the comparison for people: tables within 80 columns, and then the verdict.
void print_comparison(const Comparison& comparison, std::ostream& out);

}  // namespace fedsim
