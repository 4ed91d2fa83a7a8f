#include "common/process/lease.hpp"

#include <csignal>

#include "common/errors/errors.hpp"
#include "common/process/descriptor.hpp"

namespace fedsim {

Lease::Lease() {
  sigevent expiry{};
  expiry.sigev_notify = SIGEV_SIGNAL;
  expiry.sigev_signo = SIGKILL;
  if (timer_create(CLOCK_MONOTONIC, &expiry, &timer_) != 0) {
    throw RunError("cannot make a timer: " + system_error_text());
  }
}

Lease::~Lease() {
  timer_delete(timer_);
}

void Lease::renew(std::chrono::milliseconds length) {
  const auto seconds = std::chrono::floor<std::chrono::seconds>(length);
  itimerspec time{};
  time.it_value = {seconds.count(), std::chrono::nanoseconds(length - seconds).count()};
  timer_settime(timer_, 0, &time, nullptr);
}

}  // namespace fedsim
