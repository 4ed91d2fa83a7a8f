#pragma once

#include <atomic>
#include <thread>

namespace fedsim {

/// For sections of a few instructions, where a sleep would cost a hundred times the wait.
class SpinLock {
 public:
  bool try_lock() {
    return !is_locked_.load(std::memory_order_relaxed) &&
           !is_locked_.exchange(true, std::memory_order_acquire);
  }
  void lock() {
    constexpr int kTriesBeforeYielding = 1000;  // By then the holder has lost its core.
    for (int tries = 0; !try_lock(); tries += tries < kTriesBeforeYielding ? 1 : 0) {
      if (tries == kTriesBeforeYielding) {
        std::this_thread::yield();
      }
    }
  }
  void unlock() { is_locked_.store(false, std::memory_order_release); }

 private:
  std::atomic<bool> is_locked_ = false;
};

}  // namespace fedsim
