#pragma once

#include <condition_variable>
#include <deque>
#include <exception>
#include <functional>
#include <mutex>
#include <optional>
#include <thread>

#include "common/process/descriptor.hpp"
#include "common/transport/connections.hpp"

namespace fedsim {

/// Serves the coordinator's connections on a thread of their own, so that hosts hear from it even
/// while it is busy for minutes.
class Switchboard {
 public:
  explicit Switchboard(std::unique_ptr<Connections> connections);
  ~Switchboard();

  void send(ConnectionId connection, std::uint64_t channel, std::string message);
  void close(ConnectionId connection);
  [[nodiscard]] std::optional<ConnectionEvent> next_event(std::chrono::milliseconds timeout);

 private:
  void hand_over(std::function<void()> task);
  void serve(const std::stop_token& stop);

  std::unique_ptr<Connections> connections_;
  Descriptor bell_;
  std::mutex mutex_;
  std::condition_variable has_news_;
  std::deque<std::function<void()>> tasks_;
  std::deque<ConnectionEvent> events_;
  std::exception_ptr failure_;
  std::jthread thread_;
};

}  // namespace fedsim
