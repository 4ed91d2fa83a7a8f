// Sleeps and timeouts, in virtual time.

#include <linux/futex.h>
#include <poll.h>
#include <pthread.h>
#include <semaphore.h>
#include <sys/epoll.h>
#include <sys/select.h>
#include <sys/syscall.h>
#include <unistd.h>

#include <algorithm>
#include <bit>
#include <climits>
#include <csignal>
#include <cstdarg>

#include "domain_sim/addons/live/preload/scaled_time.hpp"
#include "domain_sim/addons/live/preload/stand_in.hpp"

namespace fedsim {

STAND_IN(int, clock_nanosleep, clockid_t clock, int flags, const timespec* time, timespec* left) {
  if ((flags & TIMER_ABSTIME) != 0) {
    return REAL(clock_nanosleep)(clock, flags, RealTimeout(clock, time).get(), left);
  }
  const int error = REAL(clock_nanosleep)(clock, flags, RealTimeout(time).get(), left);
  if (error == EINTR && left != nullptr) {
    *left = virtual_span(*left);
  }
  return error;
}

STAND_IN(int, nanosleep, const timespec* span, timespec* left) {
  const int error = stand_in_for_clock_nanosleep(CLOCK_MONOTONIC, 0, span, left);
  return error == 0 ? 0 : fail_with(error);
}

STAND_IN(int, thrd_sleep, const timespec* span, timespec* left) {
  const int error = stand_in_for_clock_nanosleep(CLOCK_MONOTONIC, 0, span, left);
  return error == 0 ? 0 : (error == EINTR ? -1 : -2);
}

STAND_IN(int, usleep, useconds_t microseconds) {
  const timespec span{microseconds / 1'000'000, microseconds % 1'000'000 * 1000L};
  return stand_in_for_nanosleep(&span, nullptr);
}

STAND_IN(unsigned, sleep, unsigned seconds) {
  timespec span{seconds, 0};
  return stand_in_for_nanosleep(&span, &span) == 0 ? 0 : static_cast<unsigned>(span.tv_sec);
}

STAND_IN(int, ppoll, pollfd* wanted, nfds_t count, const timespec* span, const sigset_t* mask) {
  return REAL(ppoll)(wanted, count, RealTimeout(span).get(), mask);
}

STAND_IN(int, poll, pollfd* wanted, nfds_t count, int milliseconds) {
  return REAL(ppoll)(wanted, count, RealTimeout(milliseconds).get(), nullptr);
}

// NOLINTBEGIN(readability-identifier-naming): the C library has named these.
STAND_IN(int, __poll_chk, pollfd* wanted, nfds_t count, int milliseconds) {
  return stand_in_for_poll(wanted, count, milliseconds);
}

STAND_IN(int, __ppoll_chk, pollfd* wanted, nfds_t count, const timespec* span,
         const sigset_t* mask) {
  return stand_in_for_ppoll(wanted, count, span, mask);
}
// NOLINTEND(readability-identifier-naming)

STAND_IN(int, select, int count, fd_set* reads, fd_set* writes, fd_set* errors, timeval* span) {
  if (span == nullptr) {
    return REAL(select)(count, reads, writes, errors, nullptr);
  }
  timeval left = real_span(*span);
  const int ready = REAL(select)(count, reads, writes, errors, &left);
  *span = virtual_span(left);
  return ready;
}

STAND_IN(int, pselect, int count, fd_set* reads, fd_set* writes, fd_set* errors,
         const timespec* span, const sigset_t* mask) {
  return REAL(pselect)(count, reads, writes, errors, RealTimeout(span).get(), mask);
}

STAND_IN(int, epoll_pwait2, int poller, epoll_event* events, int most, const timespec* span,
         const sigset_t* mask) {
  const RealTimeout timeout(span);
  const int ready = REAL(epoll_pwait2)(poller, events, most, timeout.get(), mask);
  if (ready >= 0 || errno != ENOSYS) {
    return ready;
  }
  // Linux before 5.11.
  const timespec* real = timeout.get();
  const long milliseconds =
      real == nullptr ? -1 : 1000 * real->tv_sec + (real->tv_nsec + 999'999) / 1'000'000;
  return REAL(epoll_pwait)(poller, events, most,
                           static_cast<int>(std::min<long>(milliseconds, INT_MAX)), mask);
}

STAND_IN(int, epoll_pwait, int poller, epoll_event* events, int most, int milliseconds,
         const sigset_t* mask) {
  const timespec span{milliseconds / 1000, milliseconds % 1000 * 1'000'000L};
  return stand_in_for_epoll_pwait2(poller, events, most, milliseconds < 0 ? nullptr : &span, mask);
}

STAND_IN(int, epoll_wait, int poller, epoll_event* events, int most, int milliseconds) {
  return stand_in_for_epoll_pwait(poller, events, most, milliseconds, nullptr);
}

STAND_IN(int, sigtimedwait, const sigset_t* signals, siginfo_t* info, const timespec* span) {
  return REAL(sigtimedwait)(signals, info, RealTimeout(span).get());
}

STAND_IN(int, pthread_cond_timedwait, pthread_cond_t* condition, pthread_mutex_t* mutex,
         const timespec* deadline) {
  return REAL(pthread_cond_timedwait)(condition, mutex, RealTimeout(kUnknownClock, deadline).get());
}

STAND_IN(int, pthread_cond_clockwait, pthread_cond_t* condition, pthread_mutex_t* mutex,
         clockid_t clock, const timespec* deadline) {
  return REAL(pthread_cond_clockwait)(condition, mutex, clock, RealTimeout(clock, deadline).get());
}

STAND_IN(int, pthread_mutex_clocklock, pthread_mutex_t* mutex, clockid_t clock,
         const timespec* deadline) {
  return REAL(pthread_mutex_clocklock)(mutex, clock, RealTimeout(clock, deadline).get());
}

STAND_IN(int, pthread_mutex_timedlock, pthread_mutex_t* mutex, const timespec* deadline) {
  return stand_in_for_pthread_mutex_clocklock(mutex, CLOCK_REALTIME, deadline);
}

STAND_IN(int, sem_clockwait, sem_t* semaphore, clockid_t clock, const timespec* deadline) {
  return REAL(sem_clockwait)(semaphore, clock, RealTimeout(clock, deadline).get());
}

STAND_IN(int, sem_timedwait, sem_t* semaphore, const timespec* deadline) {
  return stand_in_for_sem_clockwait(semaphore, CLOCK_REALTIME, deadline);
}

/// The locks of Rust and the futures of C++ wait on futexes in this way.
STAND_IN(long, syscall, long number, ...) {
  std::array<long, 6> words{};
  va_list arguments;
  va_start(arguments, number);
  for (long& word : words) {
    word = va_arg(arguments, long);
  }
  va_end(arguments);
  const long operation = number == SYS_futex ? static_cast<int>(words[1]) & FUTEX_CMD_MASK : -1;
  if (operation != FUTEX_WAIT && operation != FUTEX_WAIT_BITSET) {
    return REAL(syscall)(number, words[0], words[1], words[2], words[3], words[4], words[5]);
  }
  const auto* time = std::bit_cast<const timespec*>(words[3]);
  const clockid_t clock = (words[1] & FUTEX_CLOCK_REALTIME) != 0 ? CLOCK_REALTIME : CLOCK_MONOTONIC;
  const RealTimeout timeout =
      operation == FUTEX_WAIT ? RealTimeout(time) : RealTimeout(clock, time);
  return REAL(syscall)(number, words[0], words[1], words[2], timeout.get(), words[4], words[5]);
}

}  // namespace fedsim
