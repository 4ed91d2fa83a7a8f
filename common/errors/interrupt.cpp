#include "common/errors/interrupt.hpp"

#include <array>
#include <atomic>
#include <csignal>
#include <cstdint>
#include <ctime>
#include <exception>

namespace fedsim {
namespace {

constexpr std::array kStopSignals{SIGINT, SIGTERM, SIGHUP};
/// Programs such as `timeout` send one signal twice, to the process and to its group.
constexpr std::int64_t kSameSignalMs = 1000;

std::atomic<bool> interrupted = false;
std::atomic<bool> is_insisted_on = false;
std::atomic<bool> is_delayed = false;
std::atomic<std::int64_t> first_signal_ms = 0;
int open_scopes = 0;
std::array<struct sigaction, kStopSignals.size()> earlier_actions;

void note_signal(int /*signal*/) {
  timespec now{};
  clock_gettime(CLOCK_MONOTONIC, &now);
  const std::int64_t now_ms = now.tv_sec * 1000 + now.tv_nsec / 1'000'000;
  if (!interrupted) {
    first_signal_ms = now_ms;
    interrupted = true;
  } else if (now_ms - first_signal_ms >= kSameSignalMs) {
    is_insisted_on = true;
  }
}

}  // namespace

InterruptScope::InterruptScope() {
  if (open_scopes++ > 0) {
    return;
  }
  struct sigaction action {};
  action.sa_handler = note_signal;
  action.sa_flags = SA_RESTART;
  for (std::size_t i = 0; i < kStopSignals.size(); ++i) {
    sigaction(kStopSignals[i], &action, &earlier_actions[i]);
    if (kStopSignals[i] == SIGHUP && earlier_actions[i].sa_handler == SIG_IGN) {
      sigaction(SIGHUP, &earlier_actions[i], nullptr);  // Started by nohup.
    }
  }
}

InterruptScope::~InterruptScope() {
  // The destructors of the callers have yet to clean up, and a further signal must not cut them
  // off.
  if (--open_scopes > 0 || (interrupted && std::uncaught_exceptions() > 0)) {
    return;
  }
  for (std::size_t i = 0; i < kStopSignals.size(); ++i) {
    sigaction(kStopSignals[i], &earlier_actions[i], nullptr);
  }
}

InterruptDelay::InterruptDelay(bool is_on) : was_on_(is_delayed.exchange(is_on)) {}

InterruptDelay::~InterruptDelay() {
  is_delayed = was_on_;
}

bool is_interrupted() {
  return interrupted;
}

void check_interrupt() {
  if (interrupted && (!is_delayed || is_insisted_on)) {
    throw Interrupted();
  }
}

}  // namespace fedsim
