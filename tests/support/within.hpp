#pragma once

#include <doctest/doctest.h>

namespace fedsim::testing {

/// Equals what lies within a share of `expected`. A plain Approx would pass any small number.
inline doctest::Approx within(double share, double expected) {
  return doctest::Approx(expected).epsilon(share).scale(0);
}

}  // namespace fedsim::testing
