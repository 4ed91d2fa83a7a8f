#include "domain_sim/addons/live/programs/cpu_governor.hpp"

#include <algorithm>
#include <chrono>
#include <csignal>
#include <utility>

#include "domain_sim/addons/live/programs/process_tree.hpp"

namespace fedsim {
namespace {

using GovernorClock = std::chrono::steady_clock;

constexpr std::chrono::milliseconds kBusyLookPeriod{2};
constexpr std::chrono::milliseconds kIdleLookPeriod{10};
/// An idle host saves up its share of this much real time.
constexpr double kSavingS = 0.02;
/// The kernel counts the time of ended children in ticks, so a sum can fall by about this much.
constexpr double kTickRoundingS = 0.05;

class GovernedHost {
 public:
  explicit GovernedHost(CpuAllowance allowance) : allowance_(std::move(allowance)) {}

  [[nodiscard]] GovernorClock::time_point next_look() const { return next_look_; }

  void look(ProcessTree& tree, GovernorClock::time_point now) {
    const double total_s = cpu_s(tree);
    const double used_s = std::max(0.0, total_s - counted_s_);
    // A greater fall means that a parent has not waited for its children.
    if (used_s > 0 || counted_s_ - total_s > kTickRoundingS) {
      counted_s_ = total_s;
    }
    const std::chrono::duration<double> passed = now - std::exchange(last_look_, now);
    credit_s_ = std::min(credit_s_ + allowance_.cores * passed.count() - used_s,
                         allowance_.cores * kSavingS);
    // A child may be born while its parent is being stopped, so that signal is repeated.
    if (credit_s_ < 0 || is_stopped_) {
      set_stopped(tree, credit_s_ < 0);
    }
    const std::chrono::duration<double> debt(-credit_s_ / allowance_.cores);
    next_look_ = now + (used_s == 0 && !is_stopped_ && now > idle_from_
                            ? kIdleLookPeriod
                            : std::clamp<GovernorClock::duration>(
                                  std::chrono::duration_cast<GovernorClock::duration>(debt),
                                  kBusyLookPeriod, kIdleLookPeriod));
    if (used_s > 0 || is_stopped_) {
      idle_from_ = now + 2 * kIdleLookPeriod;
    }
  }

  void set_stopped(ProcessTree& tree, bool is_stopped) {
    is_stopped_ = is_stopped;
    for (const pid_t keeper : allowance_.keepers) {
      for (const pid_t process : tree.descendants(keeper)) {
        kill(process, is_stopped ? SIGSTOP : SIGCONT);
      }
    }
  }

 private:
  [[nodiscard]] double cpu_s(ProcessTree& tree) {
    double sum = 0;
    last_known_s_.resize(allowance_.keepers.size());
    for (std::size_t at = 0; at < allowance_.keepers.size(); ++at) {
      if (const auto ended_s = cpu_s_of_ended_children(allowance_.keepers[at])) {
        last_known_s_[at] = *ended_s;
        for (const pid_t process : tree.descendants(allowance_.keepers[at])) {
          last_known_s_[at] +=
              cpu_s_of_ended_children(process).value_or(0) + cpu_s_of_process(process).value_or(0);
        }
      }
      sum += last_known_s_[at];
    }
    return sum;
  }

  CpuAllowance allowance_;
  std::vector<double> last_known_s_;  // By keeper.
  double counted_s_ = 0;
  double credit_s_ = 0;
  bool is_stopped_ = false;
  GovernorClock::time_point last_look_ = GovernorClock::now();
  GovernorClock::time_point next_look_ = last_look_;
  GovernorClock::time_point idle_from_ = last_look_;
};

}  // namespace

std::jthread govern_cpu(std::vector<CpuAllowance> hosts) {
  if (hosts.empty()) {
    return {};
  }
  return std::jthread([allowances = std::move(hosts)](const std::stop_token& stop) {
    std::set<pid_t> keepers;
    std::vector<GovernedHost> governed(allowances.begin(), allowances.end());
    for (const CpuAllowance& allowance : allowances) {
      keepers.insert(allowance.keepers.begin(), allowance.keepers.end());
    }
    ProcessTree tree(std::move(keepers));
    while (!stop.stop_requested()) {
      tree.refresh();
      const auto now = GovernorClock::now();
      auto next = now + kIdleLookPeriod;
      for (GovernedHost& host : governed) {
        if (host.next_look() <= now) {
          host.look(tree, now);
        }
        next = std::min(next, host.next_look());
      }
      std::this_thread::sleep_until(std::max(next, now + kBusyLookPeriod));
    }
    tree.refresh();
    for (GovernedHost& host : governed) {
      host.set_stopped(tree, false);
    }
  });
}

}  // namespace fedsim
