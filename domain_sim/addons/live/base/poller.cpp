#include "domain_sim/addons/live/base/poller.hpp"

#include <fcntl.h>
#include <poll.h>

#include <algorithm>

#include "common/errors/errors.hpp"

namespace fedsim {

WatchedDescriptor::WatchedDescriptor(Poller& poller, Descriptor descriptor, std::uint32_t events,
                                     Handler handler)
    : poller_(&poller), ticket_(++poller.tickets_), descriptor_(std::move(descriptor)) {
  epoll_event event{events, {.u64 = ticket_}};
  fcntl(number(), F_SETFL, O_NONBLOCK);
  if (epoll_ctl(poller.epoll_.number(), EPOLL_CTL_ADD, number(), &event) != 0) {
    throw RunError("cannot watch a program's socket: " + system_error_text());
  }
  poller.handlers_[ticket_] = std::move(handler);
}

WatchedDescriptor& WatchedDescriptor::operator=(WatchedDescriptor&& other) noexcept {
  std::swap(poller_, other.poller_);
  std::swap(ticket_, other.ticket_);
  descriptor_ = std::move(other.descriptor_);
  return *this;
}

WatchedDescriptor::~WatchedDescriptor() {
  if (is_open()) {
    epoll_ctl(poller_->epoll_.number(), EPOLL_CTL_DEL, number(), nullptr);
    poller_->handlers_.erase(ticket_);
  }
}

Poller::Poller() : epoll_(epoll_create1(EPOLL_CLOEXEC)) {
  if (!epoll_.is_open()) {
    throw RunError("cannot watch the programs: " + system_error_text());
  }
}

bool Poller::wait(std::chrono::nanoseconds longest) {
  constexpr int kMostEvents = 64;
  constexpr long kNsPerSecond = 1'000'000'000;
  if (longest.count() > 0) {  // epoll_wait counts in milliseconds.
    pollfd wanted{epoll_.number(), POLLIN, 0};
    const timespec span{longest.count() / kNsPerSecond, longest.count() % kNsPerSecond};
    ppoll(&wanted, 1, &span, nullptr);
  }
  ready_.resize(kMostEvents);
  ready_.resize(std::max(0, epoll_wait(epoll_.number(), ready_.data(), kMostEvents, 0)));
  return !ready_.empty();
}

void Poller::handle_ready() {
  for (const epoll_event& event : ready_) {
    const std::uint64_t ticket = event.data.u64;
    if (const auto found = handlers_.find(ticket); found != handlers_.end()) {
      const WatchedDescriptor::Handler handler = found->second;  // It may close its descriptor.
      handler(event.events);
    }
  }
  ready_.clear();
}

}  // namespace fedsim
