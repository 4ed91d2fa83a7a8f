#pragma once

#include <chrono>

namespace fedsim {

/// Measures wall time from its construction.
class Stopwatch {
 public:
  [[nodiscard]] std::chrono::duration<double> elapsed() const { return Clock::now() - start_; }
  [[nodiscard]] double seconds() const { return elapsed().count(); }

 private:
  using Clock = std::chrono::steady_clock;

  Clock::time_point start_ = Clock::now();
};

}  // namespace fedsim
