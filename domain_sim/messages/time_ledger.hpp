#pragma once

#include <chrono>
#include <utility>

#include "domain_sim/messages/effort.hpp"

namespace fedsim {

/// Books every moment of one thread's wall time to one account.
class TimeLedger {
 public:
  using Account = double TimeUse::*;

  /// Books the time so far, and returns the account that was in use.
  Account turn_to(Account account) {
    use_.*account_ += lap_s();
    return std::exchange(account_, account);
  }
  /// Books the time so far to all accounts, in the proportions of `parts`.
  void share_out(const TimeUse& parts) {
    if (parts.total_s() > 0) {
      use_.add(parts, lap_s() / parts.total_s());
    }
  }
  [[nodiscard]] const TimeUse& use() {
    turn_to(account_);
    return use_;
  }

 private:
  double lap_s() {
    const auto now = std::chrono::steady_clock::now();
    return std::chrono::duration<double>(now - std::exchange(since_, now)).count();
  }

  TimeUse use_;
  Account account_ = &TimeUse::messages_s;
  std::chrono::steady_clock::time_point since_ = std::chrono::steady_clock::now();
};

/// While it lives, time goes to another account.
class TimeEntry {
 public:
  TimeEntry(TimeLedger& ledger, TimeLedger::Account account)
      : ledger_(ledger), earlier_(ledger.turn_to(account)) {}
  ~TimeEntry() { ledger_.turn_to(earlier_); }
  TimeEntry(const TimeEntry&) = delete;
  TimeEntry& operator=(const TimeEntry&) = delete;

 private:
  TimeLedger& ledger_;
  TimeLedger::Account earlier_;
};

}  // namespace fedsim
