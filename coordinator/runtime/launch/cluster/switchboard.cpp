#include "coordinator/runtime/launch/cluster/switchboard.hpp"

#include <sys/eventfd.h>

#include <algorithm>
#include <iterator>
#include <utility>

namespace fedsim {

Switchboard::Switchboard(std::unique_ptr<Connections> connections)
    : connections_(std::move(connections)),
      bell_(eventfd(0, EFD_CLOEXEC | EFD_NONBLOCK)),
      thread_([this](const std::stop_token& stop) { serve(stop); }) {}

Switchboard::~Switchboard() {
  thread_.request_stop();
  eventfd_write(bell_.number(), 1);
}

void Switchboard::send(ConnectionId connection, std::uint64_t channel, std::string message) {
  hand_over([this, connection, channel, bytes = std::move(message)] {
    connections_->send(connection, channel, bytes);
  });
}

void Switchboard::close(ConnectionId connection) {
  hand_over([this, connection] { connections_->close(connection); });
}

void Switchboard::hand_over(std::function<void()> task) {
  const std::scoped_lock lock(mutex_);
  tasks_.push_back(std::move(task));
  eventfd_write(bell_.number(), 1);
}

std::optional<ConnectionEvent> Switchboard::next_event(std::chrono::milliseconds timeout) {
  std::unique_lock lock(mutex_);
  has_news_.wait_for(lock, timeout, [this] { return failure_ || !events_.empty(); });
  if (failure_) {
    std::rethrow_exception(failure_);
  }
  if (events_.empty()) {
    return std::nullopt;
  }
  ConnectionEvent event = std::move(events_.front());
  events_.pop_front();
  return event;
}

void Switchboard::serve(const std::stop_token& stop) {
  try {
    while (!stop.stop_requested()) {
      std::vector<ConnectionEvent> events = connections_->poll(nullptr, bell_.number());
      std::deque<std::function<void()>> tasks;
      {
        const std::scoped_lock lock(mutex_);
        std::ranges::move(events, std::back_inserter(events_));
        tasks.swap(tasks_);
        eventfd_t rings = 0;
        eventfd_read(bell_.number(), &rings);
      }
      if (!events.empty()) {
        has_news_.notify_one();
      }
      for (; !tasks.empty(); tasks.pop_front()) {
        tasks.front()();
      }
    }
  } catch (const std::exception&) {
    const std::scoped_lock lock(mutex_);
    failure_ = std::current_exception();
    has_news_.notify_one();
  }
}

}  // namespace fedsim
