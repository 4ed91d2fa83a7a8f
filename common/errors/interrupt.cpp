#include "common/errors/interrupt.hpp"

#include <array>
#include <atomic>
#include <csignal>

namespace fedsim {
namespace {

constexpr std::array kStopSignals{SIGINT, SIGTERM, SIGHUP};

std::atomic<bool> interrupted = false;
int open_scopes = 0;
std::array<struct sigaction, kStopSignals.size()> earlier_actions;

void note_signal(int /*signal*/) {
  interrupted = true;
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
  if (--open_scopes > 0) {
    return;
  }
  for (std::size_t i = 0; i < kStopSignals.size(); ++i) {
    sigaction(kStopSignals[i], &earlier_actions[i], nullptr);
  }
}

void check_interrupt() {
  if (interrupted) {
    throw Interrupted();
  }
}

}  // namespace fedsim
