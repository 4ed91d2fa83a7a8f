#pragma once

#include <atomic>
#include <chrono>
#include <functional>
#include <mutex>
#include <utility>

#include "domain_sim/engine/engine.hpp"

namespace fedsim {

/// Tells someone, a few times a second, that work goes on. The work itself must call `beat`, so a
/// thread that is stuck falls silent. Any thread may call it.
class Pulse {
 public:
  static constexpr std::chrono::milliseconds kPeriod{250};

  explicit Pulse(std::function<void()> signal) : signal_(std::move(signal)) {}

  /// Puts the next signal a whole period off.
  void restart() { next_ = std::chrono::steady_clock::now() + kPeriod; }

  void beat() {
    const auto now = std::chrono::steady_clock::now();
    if (now >= next_.load(std::memory_order_relaxed)) {
      const std::scoped_lock lock(mutex_);
      next_ = now + kPeriod;
      signal_();
    }
  }

 private:
  std::function<void()> signal_;
  std::mutex mutex_;
  std::atomic<std::chrono::steady_clock::time_point> next_{std::chrono::steady_clock::now() +
                                                           kPeriod};
};

/// Handles all events before `limit`, beating as it goes.
inline void run_with_pulse(Engine& engine, Time limit, Pulse& pulse) {
  engine.run_while(limit, [&pulse] {
    pulse.beat();
    return true;
  });
}

}  // namespace fedsim
