#pragma once

#include <functional>
#include <list>
#include <map>
#include <memory>
#include <thread>
#include <vector>

#include "domain_sim/addons/live/base/live_clock.hpp"
#include "domain_sim/addons/live/programs/live_program.hpp"
#include "domain_sim/addons/live/programs/surroundings.hpp"
#include "domain_sim/addons/live/stack/live_stack.hpp"
#include "domain_sim/engine/pulse.hpp"

namespace fedsim {

struct LiveServices {
  Pulse& pulse;
  std::function<void(LiveNews)> report;
  // These two are for runs with several processes.
  std::function<void(DomainId, const Payloads&)> send_payloads;
  std::function<void(Payloads&)> fetch_payloads;  // It adds those that have come, and never waits.
};

/// Runs the programs of a process's domains, and their engines in step with the programs' clock.
/// Once none of the programs is left, the engines run as fast as they can.
class LiveSession {
 public:
  /// Makes all ready, but starts neither a program nor the clock.
  LiveSession(std::shared_ptr<const LiveSetup> setup, std::vector<Engine*> engines,
              LiveServices services);

  /// Handles all events before `limit`. The first call starts the clock.
  void run_until(Time limit);
  /// From when on the programs may still send; kNever if none is left.
  [[nodiscard]] Time next_time() const { return is_any_left_ ? now_ : kNever; }
  /// At the end of the run, ends the programs and sends the last news.
  void finish_if_over(Time reached);

 private:
  void start_clock();
  [[nodiscard]] Time next_event() const;
  /// How far the engines may run now, if their next event is due then.
  [[nodiscard]] Time reach_for(Time due) const;
  void run_engines(Time limit);
  void keep_schedule();
  void exchange_payloads(bool is_urgent);
  void rest_until(Time time);
  void serve_while(const std::function<bool(const LiveProgram&)>& is_awaited);
  void report_news();

  std::shared_ptr<const LiveSetup> setup_;
  std::vector<Engine*> engines_;
  LiveServices services_;
  PreloadSettings settings_;
  Time now_{};
  LiveNews news_;
  Poller poller_;
  LiveStack stack_;
  Surroundings surroundings_;
  std::list<LiveProgram> programs_;
  std::multimap<Time, LiveProgram*> schedule_;  // Of starts and stops.
  std::jthread governor_;
  std::optional<LiveClock> clock_;
  bool is_any_left_ = true;
  LiveClock::Real::time_point alert_until_;
  LiveClock::Real::time_point next_post_;
  LiveClock::Real::time_point next_news_;
};

}  // namespace fedsim
