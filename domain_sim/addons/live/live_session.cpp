#include "domain_sim/addons/live/live_session.hpp"

#include <sys/prctl.h>

#include <algorithm>
#include <random>

#include "domain_sim/addons/live/programs/cpu_governor.hpp"

namespace fedsim {
namespace {

// All these are real time.
/// A simulation that is behind still serves the programs after each step of this length.
constexpr std::chrono::milliseconds kLongestStep{1};
/// Waking a sleeping core would add to the programs' delays. So the process stays awake this long
/// before an event, and after it has given a program something to answer.
constexpr std::chrono::microseconds kAlertTime{400};
/// A program needs about this long to wake, so an event that is due so soon happens at once. Its
/// answer is still dated after the event.
constexpr std::chrono::microseconds kWakeTime{60};
/// After a longer pause, its core has gone to sleep and its caches are cold.
constexpr std::chrono::microseconds kColdWakeTime{160};
constexpr std::chrono::milliseconds kCoolingTime{2};
constexpr std::chrono::milliseconds kPostPeriod{1};
constexpr std::chrono::milliseconds kNewsPeriod{100};
constexpr std::size_t kMostOutputsInNews = 64;
constexpr std::size_t kFilesPerProgram = 6;

PreloadSettings draw_settings(const LiveSetup& setup) {
  std::random_device source;
  const auto draw = [&] { return std::uint64_t{source()} << 32 | source(); };
  return {.secret = {draw(), draw()},
          .worker = draw(),
          .time_ratio = setup.time_ratio,
          .start_date_ns = setup.start_date_ns};
}

}  // namespace

LiveSession::LiveSession(std::shared_ptr<const LiveSetup> setup, std::vector<Engine*> engines,
                         LiveServices services)
    : setup_(std::move(setup)),
      engines_(std::move(engines)),
      services_(std::move(services)),
      settings_(draw_settings(*setup_)),
      stack_(*setup_, engines_, settings_, poller_, news_, now_),
      surroundings_(*setup_) {
  allow_open_files(kFilesPerProgram * setup_->programs.size());
  prctl(PR_SET_TIMERSLACK, 1);
  for (std::uint32_t number = 0; number < setup_->programs.size(); ++number) {
    if (const ProgramSpec& spec = setup_->programs[number]; stack_.paths().is_here(spec.host)) {
      LiveProgram& program = programs_.emplace_back(number, spec, poller_, news_, now_);
      schedule_.insert({{spec.start, &program}, {spec.stop, &program}});
      services_.pulse.beat();
    }
  }
  is_any_left_ = !programs_.empty();
  serve_while([](const LiveProgram& program) { return !program.is_ready(); });
}

void LiveSession::start_clock() {
  std::map<NodeId, CpuAllowance> by_host;
  for (const LiveProgram& program : programs_) {
    if (const double speed = setup_->host(program.spec().host).speed; speed > 0) {
      by_host[program.spec().host].cores = speed * setup_->time_ratio;
      by_host[program.spec().host].keepers.push_back(program.keeper());
    }
  }
  std::vector<CpuAllowance> allowances;
  allowances.reserve(by_host.size());
  for (auto& [host, allowance] : by_host) {
    allowances.push_back(std::move(allowance));
  }
  governor_ = govern_cpu(std::move(allowances));
  settings_.start_monotonic_ns =
      std::chrono::nanoseconds(clock_.emplace(setup_->time_ratio).start().time_since_epoch())
          .count();
}

Time LiveSession::next_event() const {
  Time next = schedule_.empty() ? kNever : schedule_.begin()->first;
  for (const Engine* engine : engines_) {
    next = std::min(next, engine->next_time());
  }
  return std::max(next, now_);
}

void LiveSession::run_until(Time limit) {
  if (!clock_) {
    start_clock();
  }
  while (is_any_left_ && now_ < limit) {
    const Time due = std::min(next_event(), limit);
    rest_until(due);
    // What the programs have done is dated after the wait, so the engines go first.
    const Time next_order = schedule_.empty() ? kNever : schedule_.begin()->first;
    clock_->note_progress(std::min(due, clock_->now()));
    run_engines(std::max(now_, std::min({limit, next_order, reach_for(due)})));
    exchange_payloads(false);
    if (stack_.deliver()) {
      alert_until_ = LiveClock::Real::now() + kAlertTime;
    }
    poller_.handle_ready();
    keep_schedule();
    if (!is_any_left_ || now_ == setup_->duration) {
      clock_->note_progress(now_, true);
    }
    report_news();
  }
  if (now_ < limit) {
    poller_.wait({});
    poller_.handle_ready();
    run_engines(limit);
    exchange_payloads(true);
    stack_.deliver();
  }
  exchange_payloads(true);
}

Time LiveSession::reach_for(Time due) const {
  const Time present = clock_->now();
  const bool is_cold = LiveClock::Real::now() > alert_until_ + kCoolingTime;
  if (due >= present + clock_->to_virtual(is_cold ? kColdWakeTime : kWakeTime)) {
    return present;
  }
  return std::clamp(present, due + Time{1}, due + Time{1} + clock_->to_virtual(kLongestStep));
}

void LiveSession::run_engines(Time limit) {
  for (Engine* engine : engines_) {
    run_with_pulse(*engine, limit, services_.pulse);
  }
  now_ = limit;
}

void LiveSession::rest_until(Time time) {
  const auto began = LiveClock::Real::now();
  const std::chrono::nanoseconds left = clock_->to_real(time - clock_->now());
  const bool is_alert = began < alert_until_ || stack_.lacks_payload();
  if (is_alert && left > kAlertTime / 10) {
    std::this_thread::yield();  // The program may be waiting for this very core.
  }
  poller_.wait(is_alert ? 0ns : std::min<std::chrono::nanoseconds>(left - kAlertTime, kNewsPeriod));
  if (left > 0ns) {
    clock_->add_rest(LiveClock::Real::now() - began);
  }
}

void LiveSession::keep_schedule() {
  for (; !schedule_.empty() && schedule_.begin()->first <= now_;
       schedule_.erase(schedule_.begin())) {
    const auto [time, program] = *schedule_.begin();
    if (time == program->spec().start) {
      program->start(surroundings_.variables_of(program->number(), settings_));
    } else {
      program->ask_to_end();
    }
  }
  if (!news_.endings.empty()) {
    is_any_left_ = !std::ranges::all_of(programs_, &LiveProgram::is_gone);
  }
}

void LiveSession::exchange_payloads(bool is_urgent) {
  const auto real = LiveClock::Real::now();
  if (!services_.send_payloads || (!is_urgent && real < next_post_ && !stack_.lacks_payload())) {
    return;
  }
  next_post_ = real + kPostPeriod;
  for (const auto& [domain, payloads] : std::exchange(stack_.paths().outboxes, {})) {
    services_.send_payloads(domain, payloads);
  }
  services_.fetch_payloads(stack_.paths().inbox);
}

void LiveSession::report_news() {
  const auto real = LiveClock::Real::now();
  if (real >= next_news_ || news_.outputs.size() >= kMostOutputsInNews || !news_.endings.empty()) {
    next_news_ = real + kNewsPeriod;
    news_.pace = clock_ ? clock_->pace() : Pace{};
    services_.report(std::exchange(news_, {}));
    services_.pulse.beat();
  }
}

void LiveSession::serve_while(const std::function<bool(const LiveProgram&)>& is_awaited) {
  while (std::ranges::any_of(programs_, is_awaited)) {
    poller_.wait(kNewsPeriod);
    poller_.handle_ready();
    report_news();
  }
}

void LiveSession::finish_if_over(Time reached) {
  if (reached < setup_->duration) {
    return;
  }
  governor_ = {};
  for (LiveProgram& program : programs_) {
    program.ask_to_end();
  }
  serve_while([](const LiveProgram& program) { return !program.is_gone(); });
  stack_.finish();
  next_news_ = {};
  report_news();
}

}  // namespace fedsim
