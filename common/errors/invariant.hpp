#pragma once

#include <stdexcept>
#include <string>

namespace fedsim {

/// Whether this build asserts invariants. The tests' build does; see CMakePresets.json.
#ifdef FEDSIM_CHECKS
inline constexpr bool kChecksInvariants = true;
#else
inline constexpr bool kChecksInvariants = false;
#endif

[[noreturn, gnu::cold, gnu::noinline]] inline void break_invariant(const char* claim) {
  throw std::logic_error(std::string("a bug in fedsim: it should hold that ") + claim);
}

/// Costs nothing in other builds, if the condition is simple.
[[gnu::always_inline]] inline void check_invariant(bool holds, const char* claim) {
  if (kChecksInvariants && !holds) {
    break_invariant(claim);
  }
}

}  // namespace fedsim
