#include "coordinator/runtime/modes/sequential.hpp"

#include <unistd.h>

#include <algorithm>
#include <deque>
#include <optional>

#include "common/errors/interrupt.hpp"
#include "common/process/usage.hpp"
#include "common/wire/wire.hpp"
#include "coordinator/collect/result_collector.hpp"
#include "coordinator/runtime/addons/live_plan.hpp"
#include "coordinator/runtime/checkpoint/checkpointer.hpp"
#include "coordinator/runtime/checkpoint/warm_up.hpp"
#include "coordinator/runtime/modes/shared/cut.hpp"
#include "domain_sim/addons/live/live_session.hpp"
#include "domain_sim/borders/conservative/scheduler.hpp"
#include "domain_sim/slice/slice_builder.hpp"
#include "domain_sim/worker/saved_state.hpp"

namespace fedsim {
namespace {

/// The logs of routers leave memory after each.
constexpr int kSpansWithRouting = 10;

struct SavedSequentialRun {
  Time span_start{};
  PartPlan regions;
  std::vector<std::string> engines;

  void serialize(auto& archive) { archive(span_start, regions, engines); }
};

/// One thread of this process runs the network's regions in turn.
class SequentialRun {
 public:
  explicit SequentialRun(const RunContext& run)
      : run_(run),
        scenario_(run.scenario),
        checkpoints_(run.options.checkpoints.get()),
        collector_(scenario_, scenario_.series, run.observer) {}

  RunResult run() {
    release_freed_memory();
    cpu_s_ = -process_cpu_s();
    start_engines();
    const InterruptDelay delay(checkpoints_ != nullptr);
    if (auto setup = make_live_setup(scenario_)) {
      const auto report = [this](LiveNews news) { run_.observer.heard_programs(std::move(news)); };
      live_.emplace(std::move(setup), parts(), LiveServices{pulse_, report});
    }
    const Time span = scenario_.routing ? scenario_.duration / kSpansWithRouting : Time{};
    WarmUp* const to_fill = unfilled(run_.warm_up);
    const Time end = to_fill != nullptr ? to_fill->end : scenario_.duration;
    while (now_ < end) {
      plan_.until = next_sample_time(now_, scenario_.series, next_sample_time(now_, span, end));
      run_span();
      now_ = plan_.until;
      collect();
    }
    cpu_s_ += process_cpu_s();
    run_.observer.progressed(end);
    if (to_fill != nullptr) {
      to_fill->fill(regions_, saved_engines(), collector_);
    }

    RunResult result = collector_.finish();
    result.critical_path_s = cpu_s_;
    result.workers.push_back(
        {"all", host_name(), getpid(), scenario_.nodes.size(), cpu_s_, peak_rss_mib()});
    return result;
  }

 private:
  void start_engines() {
    const WarmUp* warm_up =
        run_.warm_up != nullptr && run_.warm_up->is_filled() ? run_.warm_up : nullptr;
    if (warm_up != nullptr) {
      warm_up->replay(collector_, run_.observer);
      now_ = warm_up->end;
      regions_ = warm_up->parts;
    } else if (checkpoints_ != nullptr && checkpoints_->is_resuming()) {
      auto saved = from_wire<SavedSequentialRun>(checkpoints_->restore(collector_));
      now_ = saved.span_start;
      regions_ = std::move(saved.regions);
      for (const std::string& state : saved.engines) {
        engines_.push_back(restore_engine(state));
      }
    } else {
      const Partition whole{std::vector<DomainId>(scenario_.nodes.size()), {"all"}};
      regions_ = cut_into_regions(scenario_, run_.routes, whole);
    }

    const auto adopt = [&](Slice slice) {
      Engine& engine = engines_.emplace_back(std::move(slice));
      if (warm_up != nullptr) {
        engine = fork_engine(engine, warm_up->domains.at(engines_.size() - 1));
      }
    };
    if (regions_.parts.domain_count() > 1) {
      const Cut cut = find_cut(scenario_, run_.routes, regions_.parts);
      plan_.schedule = schedule_of(cut);
      plan_.schedule.is_for_many_cores = false;
      if (engines_.empty()) {
        cut_exact_slices(scenario_, run_.routes, regions_.parts, cut, adopt);
      }
    } else if (engines_.empty()) {
      adopt(whole_network(scenario_, run_.routes));
    }
  }

  [[nodiscard]] std::vector<Engine*> parts() {
    std::vector<Engine*> all;
    for (Engine& engine : engines_) {
      all.push_back(&engine);
    }
    return all;
  }

  [[nodiscard]] std::vector<std::string> saved_engines() const {
    std::vector<std::string> states(engines_.size());
    std::ranges::transform(engines_, states.begin(), save_engine);
    return states;
  }

  void take_transfers() {
    for (Engine& engine : engines_) {
      collector_.add(engine.take_transfers());
    }
  }

  /// A checkpoint falls between two events and moves no horizon, so the run cannot tell.
  void run_span() {
    for (Engine& engine : engines_) {
      engine.set_horizon(plan_.until);
    }
    if (live_) {
      live_->run_until(plan_.until);
      live_->finish_if_over(plan_.until);
      return;
    }
    SchedulerServices services{pulse_, reached_};
    if (checkpoints_ != nullptr) {
      services.is_pause_due = is_interrupted;
    }
    for (Time reached = now_; reached < plan_.until;) {
      plan_.pause_at = checkpoints_ != nullptr ? checkpoints_->next_time() : kNever;
      reached = std::min(run_parts(plan_, parts(), services).reached, plan_.pause_at);
      pulse_.beat();
      if (checkpoints_ != nullptr && checkpoints_->is_due(reached)) {
        take_transfers();
        checkpoints_->save(reached, to_wire(SavedSequentialRun{now_, regions_, saved_engines()}),
                           collector_, nullptr);
      }
    }
  }

  void collect() {
    const bool is_last = now_ == scenario_.duration;
    std::vector<std::pair<Tally, std::shared_ptr<const Layout>>> tallies;
    if (is_last) {
      live_.reset();
    }
    for (std::size_t part = engines_.size(); part > 0; --part) {
      Engine& engine = engines_[part - 1];
      tallies.emplace_back(engine.drain(), engine.network().share_layout());
      if (is_last) {
        engines_.pop_back();  // The results take its place in memory.
      }
    }
    cpu_s_ += process_cpu_s();  // Collecting writes the series, which is not simulation.
    if (is_last) {
      release_freed_memory();
    }
    std::vector<Findings> findings;
    for (; !tallies.empty(); tallies.pop_back()) {
      findings.push_back(findings_of(std::move(tallies.back().first), *tallies.back().second));
    }
    collector_.add(std::move(findings));
    cpu_s_ -= process_cpu_s();
  }

  const RunContext& run_;
  const Scenario& scenario_;
  Checkpointer* checkpoints_;
  ResultCollector collector_;
  PartPlan regions_;
  std::deque<Engine> engines_;
  Advance plan_;
  Time now_{};  // The start of the present span.
  std::atomic<Time> reached_{};
  double cpu_s_ = 0;
  Pulse pulse_{[this] {
    check_interrupt();
    take_transfers();
    run_.observer.progressed(live_ ? engines_.front().clock() : reached_.load());
  }};
  std::optional<LiveSession> live_;
};

}  // namespace

RunResult run_sequential(const RunContext& run) {
  return SequentialRun(run).run();
}

}  // namespace fedsim
