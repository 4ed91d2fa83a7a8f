#include "coordinator/runtime/checkpoint/checkpointer.hpp"

#include <fmt/core.h>

#include "common/errors/interrupt.hpp"
#include "common/process/usage.hpp"
#include "common/units/quantities.hpp"
#include "common/wire/wire.hpp"
#include "coordinator/collect/result_collector.hpp"
#include "coordinator/runtime/launch/worker_pool.hpp"
#include "coordinator/store/checkpoint_files.hpp"
#include "coordinator/wording/messages.hpp"

namespace fedsim {
namespace {

constexpr unsigned kMostLossesInARow = 5;
/// The coordinator holds the state of no more domains at a time.
constexpr std::size_t kDomainStatesPerRound = 16;

void save_domains(WorkerPool& workers, std::size_t domains, RecordWriter& file) {
  for (std::size_t domain = 0; domain < domains; ++domain) {
    workers.order(id_at<DomainId>(domain), Save{});
    if ((domain + 1) % kDomainStatesPerRound == 0 || domain + 1 == domains) {
      for (const DomainReply& reply : workers.round()) {
        file.add(reply.state);
      }
    }
  }
}

void restore_domains(WorkerPool& workers, std::size_t domains, RecordReader& file) {
  for (std::size_t domain = 0; domain < domains; ++domain) {
    workers.order(id_at<DomainId>(domain), Restore{file.next()});
    if ((domain + 1) % kDomainStatesPerRound == 0 || domain + 1 == domains) {
      workers.round();
    }
  }
}

}  // namespace

Checkpointer::Checkpointer(const std::filesystem::path& result_folder, const Scenario& scenario,
                           std::optional<Time> period)
    : scenario_(scenario), folder_(result_folder), identity_(scenario) {
  load_latest();
  if (earlier_) {
    refuse_if(scenario_difference(*earlier_, identity_));
  }
  period_ = period.value_or(period_);
  set_last_time(last_time_);
}

void Checkpointer::load_latest() {
  stored_ = folder_.latest();
  outdated_.reset();
  if (stored_) {
    period_ = journal_ ? period_ : stored_->facts.period;
    from_wire(stored_->journal.next(), earlier_.emplace());
  }
  if (stored_ && stored_->is_outdated) {
    folder_.return_to(*stored_);
    outdated_ = std::exchange(stored_, std::nullopt)->facts;
  }
  set_last_time(stored_ ? std::optional(stored_->facts.at) : std::nullopt);
}

void Checkpointer::set_last_time(std::optional<Time> time) {
  last_time_ = time;
  next_time_ = outdated_ ? outdated_->at : next_sample_time(time.value_or(Time{}), period_, kNever);
}

void Checkpointer::set_plan(const RunPlan& plan) {
  identity_.set_plan(plan);
  if (earlier_) {
    refuse_if(plan_difference(*earlier_, identity_, scenario_));
  }
}

void Checkpointer::refuse_if(const std::optional<std::string>& difference) const {
  if (difference) {
    throw InputError(fmt::format(
        "the checkpoint in '{}' is of another run: {}. Give that run's scenario and options, or "
        "choose another --out",
        folder_.path().string(), *difference));
  }
}

RunResult Checkpointer::supervise(RunObserver& observer,
                                  const std::function<RunResult(RunObserver&)>& attempt) {
  Journal& journal = journal_.emplace(folder_.path() / kJournalFile, observer);
  spent_earlier_ = stored_ ? stored_->facts.spent : TimeSpent{};
  stopwatch_ = {};
  cpu_at_start_s_ = process_cpu_s();
  for (std::uint64_t recoveries = 0;; ++recoveries) {
    spent_earlier_.critical_path_s = stored_ ? stored_->facts.spent.critical_path_s : 0;
    const Time start = last_time_.value_or(Time{});
    if (outdated_) {
      journal.begin_after(outdated_->journal);
    } else if (!stored_) {
      journal.begin(to_wire(identity_));
    }
    try {
      RunResult result = attempt(journal);
      result.resumed_from = start;
      result.recoveries = recoveries;
      return result;
    } catch (const WorkerLost& loss) {
      recover(loss);
    }
  }
}

void Checkpointer::recover(const WorkerLost& loss) {
  check_interrupt();  // A scheduler that ends a job signals its workers too.
  if (++losses_in_a_row_ == kMostLossesInARow) {
    throw RunError(fmt::format("{}; that is {} losses with no new checkpoint, so the run gives up",
                               loss.what(), kMostLossesInARow));
  }
  load_latest();
  Messages::warn(
      fmt::format("{}; going back to {}", loss.what(),
                  last_time_ ? "the checkpoint at " + format_time(*last_time_) : "the start"));
}

std::string Checkpointer::restore(ResultCollector& collector) {
  StoredCheckpoint stored = std::exchange(stored_, std::nullopt).value();
  folder_.return_to(stored);
  journal_.value().replay(stored.journal, stored.facts.journal, collector.result().transfers);
  from_wire(stored.state.next(), collector);
  std::string mode_state = stored.state.next();
  part_states_ = std::move(stored.state);
  return mode_state;
}

void Checkpointer::restore_parts(WorkerPool& workers) {
  workers.set_progress(last_time_.value());
  restore_domains(workers, workers.domain_of_part().size(), part_states_.value());
  part_states_.reset();
}

bool Checkpointer::is_due(Time now) const {
  return is_interrupted() || (now >= next_time_ && now < scenario_.duration);
}

void Checkpointer::save(Time now, std::string_view mode_state, ResultCollector& collector,
                        WorkerPool* workers) {
  // An engine's clock is that of its last event, which may lie before the last checkpoint.
  now = std::max(now, last_time_.value_or(Time{}));
  RunResult& result = collector.result();
  result.windows += workers != nullptr ? workers->take_windows() : 0;
  TimeSpent spent = spent_earlier_;
  spent.simulation_s += stopwatch_.seconds();
  spent.critical_path_s +=
      workers != nullptr ? workers->critical_path_s() : process_cpu_s() - cpu_at_start_s_;
  const CheckpointFacts facts{now, period_, journal_.value().commit(result.transfers), spent};
  folder_.add(facts, [&](RecordWriter& file) {
    file.add(to_wire(collector));
    file.add(mode_state);
    if (workers != nullptr) {
      save_domains(*workers, workers->domain_of_part().size(), file);
    }
  });
  outdated_.reset();
  set_last_time(now);
  losses_in_a_row_ = 0;
  if (is_interrupted()) {
    throw Interrupted();
  }
}

}  // namespace fedsim
