#include "domain_sim/borders/conservative/scheduler.hpp"

#include <algorithm>
#include <deque>
#include <exception>
#include <map>
#include <mutex>
#include <thread>

#include "common/process/usage.hpp"
#include "domain_sim/borders/conservative/lane_worker.hpp"

namespace fedsim {
namespace {

using WallClock = std::chrono::steady_clock;

/// Waking a sleeping core takes about this long, so a shorter wait is spent polling.
constexpr std::chrono::microseconds kPollingWait{200};
/// After that a thread naps for this share of its wait so far, which bounds what it oversleeps.
constexpr int kWaitPerNap = 8;
constexpr std::chrono::milliseconds kLongestNap{2};

std::vector<std::vector<DomainId>> lanes_of(std::span<Engine* const> parts, bool share_clock) {
  std::vector<std::vector<DomainId>> lanes;
  for (const Engine* part : parts) {
    if (lanes.empty() || !share_clock) {
      lanes.emplace_back();
    }
    lanes.back().push_back(part->layout().slice.domain);
  }
  return lanes;
}

class Scheduler {
 public:
  Scheduler(const Advance& plan, std::span<Engine* const> parts, const SchedulerServices& services)
      : plan_(plan),
        parts_(parts),
        services_(services),
        timetable_(lanes_of(parts, services.live != nullptr), plan.schedule,
                   std::min(plan.until, plan.pause_at)),
        threads_(std::clamp(services.threads, 1U, timetable_.own_lanes())) {
    if (!plan.peers.empty()) {
      peers_.emplace(plan, timetable_, *services.post);
    }
    const std::uint32_t count = timetable_.own_lanes();
    for (std::uint32_t lane = 0; lane < count; ++lane) {
      const auto own = services.live != nullptr ? parts : parts.subspan(lane, 1);
      const DomainId part = own.front()->layout().slice.domain;
      const auto& domains = plan.schedule.domain_of_part;
      lanes_.emplace_back(LaneWorker(lane, {own.begin(), own.end()}, timetable_,
                                     peers_ ? &*peers_ : nullptr, services.live),
                          cores_[domains.empty() ? part : domains.at(index(part))],
                          lane * threads_ / count);
    }
  }

  AdvanceOutcome run() {
    // What the last span has left in the outboxes may arrive at once.
    for (Lane& lane : lanes_) {
      lane.worker.send_mail(-kMaxTime, {});
    }
    for (std::uint32_t lane = 0; lane < lanes_.size(); ++lane) {
      timetable_.raise_quiet(lane, lanes_[lane].worker.clock());
    }
    std::vector<TimeUse> uses(threads_);
    {
      std::vector<std::jthread> others;
      for (unsigned thread = 1; thread < threads_; ++thread) {
        others.emplace_back([&, thread] { uses[thread] = serve(thread); });
      }
      uses[0] = serve(0);
    }
    if (failure_) {
      std::rethrow_exception(failure_);
    }

    AdvanceOutcome outcome{.reached = peers_ ? peers_->outcome().value() : plan_.until};
    outcome.reached = std::min(outcome.reached, plan_.until);
    for (std::uint32_t lane = 0; lane < lanes_.size(); ++lane) {
      outcome.reached = std::min(outcome.reached, timetable_.next_time(lane));
      outcome.chain.raise_to(lanes_[lane].core.chain);
      lanes_[lane].worker.take_last_mail();
      const std::size_t sharers = parts_.size() / lanes_.size();
      outcome.cpu_s.insert(outcome.cpu_s.end(), sharers,
                           lanes_[lane].cpu_s / static_cast<double>(sharers));
    }
    for (const TimeUse& use : uses) {
      outcome.time.add(use);
    }
    return outcome;
  }

 private:
  /// The core that a domain would have to itself.
  struct Core {
    SpinLock lock;
    WorkChain chain;
  };

  struct Lane {
    Lane(LaneWorker lane_worker, Core& its_core, unsigned first_thread)
        : worker(std::move(lane_worker)), core(its_core), thread(first_thread) {}

    LaneWorker worker;
    Core& core;
    double cpu_s = 0;
    std::uint64_t windows = 0;
    alignas(64) SpinLock turn;
    std::atomic<unsigned> thread;  // Whose cache holds it.
  };

  /// What a thread keeps between windows.
  struct Hand {
    unsigned number = 0;
    std::uint32_t last_lane = 0;
    std::uint64_t windows = 0;
    TimeLedger ledger;
    double cpu_s = 0;  // When it began the present work.
    std::optional<WallClock::time_point> idle_since;
  };

  TimeUse serve(unsigned thread) {
    Hand hand{.number = thread, .cpu_s = thread_cpu_s()};
    hand.ledger.turn_to(&TimeUse::simulating_s);
    try {
      while (!is_over_) {
        if (!take_any_lane(hand)) {
          be_idle(hand);
        }
      }
    } catch (...) {
      const std::scoped_lock lock(desk_);
      failure_ = failure_ ? failure_ : std::current_exception();
      is_over_ = is_halted_ = true;
    }
    return hand.ledger.use();
  }

  /// Another thread's lane must first move to this core's cache, so it comes second.
  bool take_any_lane(Hand& hand) {
    const auto count = static_cast<std::uint32_t>(lanes_.size());
    for (const bool is_own : {true, false}) {
      for (std::uint32_t step = 1; step <= count; ++step) {
        const std::uint32_t lane = is_own ? (hand.last_lane + step) % count : count - step;
        if ((lanes_[lane].thread.load(std::memory_order_relaxed) == hand.number) == is_own &&
            timetable_.open_window(lane) && take_lane(hand, lane)) {
          return true;
        }
      }
    }
    return false;
  }

  bool take_lane(Hand& hand, std::uint32_t number) {
    Lane& lane = lanes_[number];
    const std::unique_lock turn(lane.turn, std::try_to_lock);
    bool has_run = false;
    for (std::optional<Time> end; turn && !is_halted() && (end = timetable_.open_window(number));) {
      if (hand.idle_since) {
        hand.idle_since.reset();
        hand.ledger.turn_to(&TimeUse::simulating_s);
        hand.cpu_s = thread_cpu_s();
      }
      lane.thread.store(hand.number, std::memory_order_relaxed);
      hand.last_lane = number;
      has_run = true;
      run_window(hand, number, *end);
    }
    return has_run;
  }

  void run_window(Hand& hand, std::uint32_t number, Time end) {
    Lane& lane = lanes_[number];
    const Time start = timetable_.next_time(number);
    WorkChain chain = lane.worker.read_mail(end);
    lane.worker.run(end, goes_on_);
    const double before_s = std::exchange(hand.cpu_s, thread_cpu_s());
    lane.cpu_s += hand.cpu_s - before_s;
    chain.windows = lane.windows = std::max(chain.windows, lane.windows) + 1;
    {
      const std::scoped_lock lock(lane.core.lock);
      chain.cpu_s = std::max(chain.cpu_s, lane.core.chain.cpu_s) + hand.cpu_s - before_s;
      lane.core.chain.raise_to(chain);
    }
    lane.worker.send_mail(start, chain);
    if (++hand.windows % lanes_.size() == 0) {
      note_progress();
    }
    goes_on();
    if (peers_) {
      ++windows_;
      std::ignore = timetable_.open_window(number);  // For how long it is quiet.
      if (const std::unique_lock lock(desk_, std::try_to_lock); lock) {
        const TimeEntry entry(hand.ledger, &TimeUse::messages_s);
        exchange(false);
      }
    }
  }

  bool goes_on() {
    if (lanes_.size() == 1) {
      services_.reached = std::max(services_.reached.load(), parts_.front()->clock());
    }
    services_.pulse.beat();
    if (services_.is_pause_due && services_.is_pause_due()) {
      is_halted_ = true;
    }
    return !is_halted_;
  }

  [[nodiscard]] bool is_halted() const { return is_halted_; }

  void note_progress() {
    Time least = kNever;
    for (std::uint32_t lane = 0; lane < lanes_.size(); ++lane) {
      least = std::min(least, timetable_.quiet_until(lane));
    }
    services_.reached.store(std::max(services_.reached.load(), least), std::memory_order_relaxed);
  }

  [[nodiscard]] bool is_any_running() {
    return std::ranges::any_of(
        lanes_, [](Lane& lane) { return !std::unique_lock(lane.turn, std::try_to_lock); });
  }

  [[nodiscard]] bool is_any_open() {
    for (std::uint32_t lane = 0; lane < lanes_.size(); ++lane) {
      if (!is_halted() && timetable_.open_window(lane) &&
          std::unique_lock(lanes_[lane].turn, std::try_to_lock)) {
        return true;
      }
    }
    return false;
  }

  // These three need the desk.

  void leap() {
    const bool is_consistent = timetable_.read_at_once([this] {
      first_actions_.clear();
      for (std::uint32_t lane = 0; lane < lanes_.size(); ++lane) {
        first_actions_.push_back(timetable_.next_time(lane));
      }
      if (peers_) {
        peers_->add_first_actions(first_actions_);
      }
    });
    if (!is_consistent) {
      return;
    }
    if (!peers_ && (is_halted() || std::ranges::min(first_actions_) >= timetable_.stop())) {
      is_over_ = true;
    }
    timetable_.leap(first_actions_,
                    peers_ ? peers_->process_of_lanes() : std::span<const std::uint32_t>());
  }

  /// Returns whether a survey has ended, after which there may be more to do.
  bool exchange(bool leaps) {
    if (is_over_) {
      return true;
    }
    peers_->listen();
    if (leaps) {
      leap();
    }
    const bool wants_halt = is_halted();
    const std::uint64_t windows = windows_;
    const bool has_learned = peers_->speak({wants_halt, wants_halt && !is_any_running(),
                                            std::exchange(windows_told_, windows) != windows});
    if (peers_->must_halt()) {
      is_halted_ = true;
    }
    if (peers_->outcome()) {
      is_over_ = true;
    }
    return has_learned;
  }

  /// Returns whether it has waited, which it does only if no other thread can have news. Waiting
  /// counts as life, so that the coordinator blames the worker that is waited for.
  bool wait_for_peers(Hand& hand) {
    const std::uint64_t windows = windows_;
    const bool was_running = is_any_running();
    hand.ledger.turn_to(&TimeUse::messages_s);
    const bool has_learned = exchange(true);
    hand.ledger.turn_to(&TimeUse::waiting_s);
    if (has_learned || was_running || is_any_open() || is_any_running() || windows != windows_) {
      return false;
    }
    note_progress();
    goes_on();
    services_.post->wait_for(PostKind::kWindow);
    return true;
  }

  void be_idle(Hand& hand) {
    if (!hand.idle_since) {
      hand.idle_since = WallClock::now();
      hand.ledger.turn_to(&TimeUse::waiting_s);
    }
    if (const std::unique_lock lock(desk_, std::try_to_lock); lock) {
      if (!peers_) {
        leap();
      } else if (wait_for_peers(hand) || threads_ == 1) {
        return;
      }
    }
    if (const auto waited = WallClock::now() - *hand.idle_since;
        waited > kPollingWait && !is_any_open()) {
      std::this_thread::sleep_for(std::min<WallClock::duration>(waited / kWaitPerNap, kLongestNap));
    } else if (waited > kPollingWait / kWaitPerNap) {
      std::this_thread::yield();
    }
  }

  const Advance& plan_;
  std::span<Engine* const> parts_;
  const SchedulerServices& services_;
  Timetable timetable_;
  unsigned threads_;
  std::optional<PeerExchange> peers_;
  std::map<DomainId, Core> cores_;
  std::deque<Lane> lanes_;
  const std::function<bool()> goes_on_ = [this] { return goes_on(); };

  std::atomic<bool> is_over_ = false;
  std::atomic<bool> is_halted_ = false;
  alignas(64) std::atomic<std::uint64_t> windows_ = 0;  // Counted only if there are peers.
  std::mutex desk_;  // For the post, and for what takes all lanes into account.
  std::uint64_t windows_told_ = 0;
  std::vector<Time> first_actions_;
  std::exception_ptr failure_;
};

}  // namespace

AdvanceOutcome run_parts(const Advance& plan, std::span<Engine* const> parts,
                         const SchedulerServices& services) {
  return Scheduler(plan, parts, services).run();
}

}  // namespace fedsim
