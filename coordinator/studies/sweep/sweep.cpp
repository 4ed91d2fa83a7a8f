#include "coordinator/studies/sweep/sweep.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <iostream>
#include <sstream>

#include "common/containers/append.hpp"
#include "common/errors/interrupt.hpp"
#include "common/process/stopwatch.hpp"
#include "common/process/usage.hpp"
#include "common/units/quantities.hpp"
#include "coordinator/studies/sweep/fork/sweep_forks.hpp"
#include "coordinator/studies/sweep/results/sweep_folder.hpp"
#include "coordinator/studies/sweep/results/sweep_tables.hpp"
#include "coordinator/studies/sweep/study/search.hpp"
#include "coordinator/studies/sweep/study/variants.hpp"
#include "coordinator/studies/sweep/trial/trial_pool.hpp"
#include "coordinator/wording/in_words.hpp"
#include "coordinator/wording/messages.hpp"

namespace fedsim {
namespace {

constexpr std::size_t kMostTrialsWarnedOf = 5;
/// The tables are renewed at most once a second, and take at most this share of the time.
constexpr double kShareOfTimeForTables = 0.05;

class SweepRun {
 public:
  SweepRun(const Study& study, const SweepPoint& reference, std::uint64_t checksum,
           const SweepSettings& settings)
      : study_(study),
        settings_(settings),
        messages_(settings.quiet),
        planned_trials_(static_cast<std::size_t>(study.point_count()) * study.seeds.size()),
        reference_point_(reference),
        reference_(load_variant(study, reference, study.seeds.front())),
        reference_checksum_(reference_.checksum()),
        folder_(settings.out, study, reference_.input.scenario, checksum) {
    if (settings.fork_at) {
      forks_.emplace(study, reference, reference_.input.scenario, *settings.fork_at);
    }
  }

  void run() {
    const InterruptScope interrupt_scope;
    messages_.say(fmt::format("{} {} with {}: {}", study_.is_search() ? "Searching" : "Sweeping",
                              count_in_words(planned_trials_ / seeds(), "point"),
                              count_in_words(seeds(), "seed"),
                              count_in_words(planned_trials_, "trial")));
    try {
      study_.is_search() ? search() : try_points(grid_points(study_.axes));
    } catch (const std::runtime_error&) {
      pool_.reset();
      if (has_begun_) {
        Messages::warn(
            fmt::format("the sweep has not finished; the same command goes on after the "
                        "{} that have ended",
                        count_in_words(ended_trials_, "trial")));
        folder_.write_tables(findings_, false);
      }
      throw;
    }
    pool_.reset();
    if (!folder_.has_begun()) {
      folder_.begin(findings_);
    }
    folder_.write_tables(findings_, true);
    conclude();
  }

 private:
  [[nodiscard]] std::size_t seeds() const { return study_.seeds.size(); }
  [[nodiscard]] const SweepPoint& point_of(std::size_t trial) const {
    return findings_.points[trial / seeds()];
  }
  [[nodiscard]] std::uint64_t seed_of(std::size_t trial) const {
    return study_.seeds[trial % seeds()];
  }

  void search() {
    std::vector<std::size_t> sizes;
    for (const SweepAxis& axis : study_.axes) {
      sizes.push_back(axis.values.size());
    }
    GridSearch search(sizes, study_.goal->most_points, [this](const SweepPoint& point) {
      check_interrupt();
      try {
        std::ignore = load_variant(study_, point);
        return true;
      } catch (const InputError&) {
        return false;
      }
    });
    for (auto batch = search.next_batch(); !batch.empty(); batch = search.next_batch()) {
      const std::size_t first = findings_.points.size();
      try_points(batch);
      for (std::size_t at = 0; at < batch.size(); ++at) {
        search.report(batch[at], score_at(study_, findings_, first + at));
      }
    }
  }

  void try_points(std::vector<SweepPoint> points) {
    std::vector<std::size_t> open;
    append_moved(findings_.points, std::move(points));
    for (std::size_t trial = findings_.trials.size(); trial < findings_.points.size() * seeds();
         ++trial) {
      auto& record = findings_.trials.emplace_back(folder_.find(trial, point_of(trial)));
      // A failure may not come again. But a search has chosen its later points by it.
      if (record && (record->error.empty() || study_.is_search())) {
        ++ended_trials_;
      } else {
        record.reset();
        open.push_back(trial);
      }
    }
    if (open.empty()) {
      return;
    }
    if (!has_begun_) {
      begin(open);
    }
    pool_->run({open.size(), [&](std::size_t at) { return prepare(open[at]); },
                [&](std::size_t at, TrialOutcome outcome) { take(open[at], std::move(outcome)); }});
  }

  void begin(const std::vector<std::size_t>& first_trials) {
    if (ended_trials_ > 0) {
      messages_.note("resuming after " + count_in_words(ended_trials_, "trial"));
    }
    const RunOptions& options = settings_.workers;
    const std::size_t left = planned_trials_ - ended_trials_;
    const std::size_t room = options.workers > 0 ? options.workers
                             : options.cluster   ? left
                                                 : available_cores();
    const std::size_t workers = settings_.spread_words ? 1 : std::min(room, left);
    const std::size_t share = options.cluster ? 1 : std::max(available_cores() / workers, 1UL);
    worker_words_ = settings_.spread_words.value_or(std::vector<std::string>{
        "--workers=1", fmt::format("--threads={}", options.threads > 0 ? options.threads : share),
        fmt::format("--worker-timeout={}ms", options.worker_timeout.count())});
    pool_.emplace(options, workers);
    if (forks_) {
      warm_up(first_trials);
    }
    folder_.begin(findings_);
    has_begun_ = true;
  }

  void warm_up(const std::vector<std::size_t>& first_trials) {
    std::set<std::uint64_t> needed;
    if (study_.is_search()) {
      needed.insert(study_.seeds.begin(), study_.seeds.end());
    }
    for (const std::size_t trial : first_trials) {
      needed.insert(seed_of(trial));
    }
    messages_.say(fmt::format("  warming up to {} with {}", format_time(*settings_.fork_at),
                              count_in_words(needed.size(), "seed")));
    const auto make_order = [this](std::uint64_t seed) {
      const Variant variant = load_variant(study_, reference_point_, seed);
      require_same_inputs();
      return order_for(variant);
    };
    forks_->warm_up(needed, make_order, *pool_);
  }

  /// Each trial reads the files anew, and people edit them while a sweep runs.
  void require_same_inputs() const {
    try {
      if (load_variant(study_, reference_point_, study_.seeds.front()).checksum() ==
          reference_checksum_) {
        return;
      }
    } catch (const InputError&) {
      // That is a change too.
    }
    throw RunError("the scenario, or a file that it needs, has changed during the sweep");
  }

  [[nodiscard]] TrialOrder order_for(const Variant& variant) const {
    std::ostringstream scenario;
    write_scenario(variant.input.scenario, scenario);
    TrialOrder order{std::move(scenario).str(), variant.words,
                     variant.assignment,        study_.metrics,
                     study_.keeps_trials,       settings_.trial_timeout};
    order.words.insert(order.words.end(), worker_words_.begin(), worker_words_.end());
    return order;
  }

  std::optional<TrialOrder> prepare(std::size_t trial) {
    try {
      const Variant variant = load_variant(study_, point_of(trial), seed_of(trial));
      require_same_inputs();
      TrialOrder order = order_for(variant);
      if (forks_) {
        order.warm_up = forks_->state_for(point_of(trial), variant.input.scenario);
      }
      return order;
    } catch (const InputError& error) {
      require_same_inputs();
      take(trial, {.error = error.what()});
      return std::nullopt;
    }
  }

  void take(std::size_t trial, TrialOutcome outcome) {
    warn_of(trial, outcome);
    findings_.trials[trial] = folder_.add(trial, point_of(trial), std::move(outcome));
    ++ended_trials_;
    if (const double now_s = stopwatch_.seconds(); now_s >= next_tables_s_) {
      folder_.write_tables(findings_, false);
      next_tables_s_ =
          now_s + std::max(1.0, (stopwatch_.seconds() - now_s) / kShareOfTimeForTables);
      messages_.say(
          fmt::format("  {} of {} trials after {:.0f} s", ended_trials_, planned_trials_, now_s));
    }
  }

  void warn_of(std::size_t trial, const TrialOutcome& outcome) {
    const std::string name =
        fmt::format("trial {} ({}; seed {})", trial, describe_point(study_.axes, point_of(trial)),
                    seed_of(trial));
    if (!outcome.error.empty() && ++failures_seen_ <= kMostTrialsWarnedOf) {
      Messages::warn(name + " failed: " + outcome.error);
    }
    if (!outcome.warnings.empty() && ++warned_trials_ == 1) {
      for (const std::string& warning : outcome.warnings) {
        Messages::warn(fmt::format("{}: {}", name, warning));
      }
    }
  }

  void conclude() const {
    if (warned_trials_ > 1) {
      Messages::warn(count_in_words(warned_trials_ - 1, "more trial") + " had warnings");
    }
    if (warned_trials_ > 0 && !study_.keeps_trials) {
      messages_.note("the files of a trial are kept only with --keep-trials");
    }
    const auto failed = static_cast<std::size_t>(std::ranges::count_if(
        findings_.trials, [](const auto& trial) { return !trial->error.empty(); }));
    const std::string failures =
        fmt::format("{} of {} failed; see {}", failed, count_in_words(ended_trials_, "trial"),
                    (settings_.out / "sweep.csv").string());
    if (failed == ended_trials_) {
      throw RunError(failures);
    }
    if (failed > 0) {
      Messages::warn(failures);
    }
    if (!settings_.quiet) {
      print_sweep_overview(study_, findings_, std::cout);
      std::cout.flush();
    }
    if (study_.goal) {
      name_best_point();
    }
    messages_.say(fmt::format("{}Results are in {}",
                              has_begun_ ? "" : "The sweep has already finished. ",
                              settings_.out.string()));
  }

  void name_best_point() const {
    const std::vector<std::size_t> ranks = rank_points(study_, findings_);
    if (ranks.empty()) {
      Messages::warn("no point has a value of " + study_.goal->metric + " for each seed");
      return;
    }
    messages_.say(
        fmt::format("The {} {} {} {:.5g}, with {}", study_.goal->maximizes ? "greatest" : "least",
                    study_.goal->metric, study_.is_search() ? "found is" : "is",
                    *estimate_at(study_, findings_, ranks.front(), goal_metric(study_)).mean,
                    describe_point(study_.axes, findings_.points[ranks.front()])));
  }

  const Study& study_;
  const SweepSettings& settings_;
  Messages messages_;
  std::size_t planned_trials_;
  SweepPoint reference_point_;
  Variant reference_;
  std::uint64_t reference_checksum_;
  SweepFolder folder_;
  SweepFindings findings_;
  std::optional<SweepForks> forks_;
  std::optional<TrialPool> pool_;
  std::vector<std::string> worker_words_;
  bool has_begun_ = false;  // To run trials, in this leg.
  std::size_t ended_trials_ = 0;
  std::size_t failures_seen_ = 0;
  std::size_t warned_trials_ = 0;
  Stopwatch stopwatch_;
  double next_tables_s_ = 1;
};

}  // namespace

void run_sweep(const Study& study, const SweepPoint& reference, std::uint64_t checksum,
               const SweepSettings& settings) {
  SweepRun(study, reference, checksum, settings).run();
}

}  // namespace fedsim
