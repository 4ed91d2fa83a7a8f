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

/// While one lives and is on, check_interrupt lets the first signal pass, so that the run can
/// reach a point at which to save itself. Another signal, a second or more later, is not put off.
class InterruptDelay {
 public:
  explicit InterruptDelay(bool is_on);
  ~InterruptDelay();
  InterruptDelay(const InterruptDelay&) = delete;
  InterruptDelay& operator=(const InterruptDelay&) = delete;

 private:
  bool was_on_;
};

/// Whether such a signal has come.
[[nodiscard]] bool is_interrupted();
/// Throws Interrupted once such a signal has come. Long loops call it.
void check_interrupt();

}  // namespace fedsim
