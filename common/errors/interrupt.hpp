#pragma once

#include "common/errors/errors.hpp"

namespace fedsim {

class Interrupted : public RunError {
 public:
  Interrupted() : RunError("interrupted") {}
};

/// While one lives, SIGINT, SIGTERM and SIGHUP are noted instead of ending the process, so that
/// destructors can remove workers and half-written files.
class InterruptScope {
 public:
  InterruptScope();
  ~InterruptScope();
  InterruptScope(const InterruptScope&) = delete;
  InterruptScope& operator=(const InterruptScope&) = delete;
};

/// Throws Interrupted once such a signal has come. Long loops call it.
void check_interrupt();

}  // namespace fedsim
