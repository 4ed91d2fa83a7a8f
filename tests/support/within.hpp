#pragma once

#include <doctest/doctest.h>

namespace fedsim::testing {

/// Equals what lies within a share of `expected`. A plain Approx would pass any small number.
doctest::Approx within(double share, auto expected) {
  return doctest::Approx(static_cast<double>(expected)).epsilon(share).scale(0);
}

}  // namespace fedsim::testing
