#pragma once

#include <sys/epoll.h>

#include <chrono>
#include <cstdint>
#include <functional>
#include <unordered_map>
#include <vector>

#include "common/process/descriptor.hpp"

namespace fedsim {

class Poller;

/// A descriptor that a Poller watches for as long as it is open.
class WatchedDescriptor {
 public:
  using Handler = std::function<void(std::uint32_t events)>;

  WatchedDescriptor() = default;
  /// It makes the descriptor non-blocking. `events` are those of epoll.
  WatchedDescriptor(Poller& poller, Descriptor descriptor, std::uint32_t events, Handler handler);
  WatchedDescriptor(WatchedDescriptor&&) noexcept = default;
  WatchedDescriptor& operator=(WatchedDescriptor&& other) noexcept;
  ~WatchedDescriptor();

  [[nodiscard]] bool is_open() const { return descriptor_.is_open(); }
  [[nodiscard]] int number() const { return descriptor_.number(); }

 private:
  Poller* poller_ = nullptr;
  std::uint64_t ticket_ = 0;
  Descriptor descriptor_;
};

/// Waits for descriptors. Their handlers run in a second step, once the simulation has caught up.
class Poller {
 public:
  Poller();

  /// Returns whether any is ready.
  bool wait(std::chrono::nanoseconds longest);
  void handle_ready();

 private:
  friend WatchedDescriptor;

  Descriptor epoll_;
  std::unordered_map<std::uint64_t, WatchedDescriptor::Handler> handlers_;
  std::uint64_t tickets_ = 0;
  std::vector<epoll_event> ready_;
};

}  // namespace fedsim
