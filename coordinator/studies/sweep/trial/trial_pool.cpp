#include "coordinator/studies/sweep/trial/trial_pool.hpp"

#include <fmt/core.h>
#include <sys/prctl.h>
#include <sys/wait.h>

#include <algorithm>
#include <numeric>
#include <thread>

#include "common/errors/interrupt.hpp"
#include "common/process/usage.hpp"
#include "common/text/printable.hpp"
#include "common/wire/codec.hpp"
#include "common/wire/wire.hpp"
#include "coordinator/runtime/launch/cluster/cluster.hpp"
#include "coordinator/runtime/launch/crew/local_crew.hpp"
#include "coordinator/wording/messages.hpp"
#include "domain_sim/messages/post.hpp"

namespace fedsim {
namespace {

constexpr std::chrono::milliseconds kTrialPoolPeriod{100};
constexpr std::chrono::seconds kOrphanEndingTime{2};
/// A trial may itself be why its workers die.
constexpr unsigned kMostLossesPerTrial = 3;
constexpr unsigned kMostIdleStarts = 4;

/// The kernel ends a trial's processes after its worker, which takes a moment.
void await_orphaned_trials() {
  const auto deadline = std::chrono::steady_clock::now() + kOrphanEndingTime;
  for (pid_t ended = 0; ended >= 0 && std::chrono::steady_clock::now() < deadline;) {
    if ((ended = waitpid(-1, nullptr, WNOHANG)) == 0) {
      std::this_thread::sleep_for(1ms);
    }
  }
}

}  // namespace

TrialPool::TrialPool(RunOptions options, std::size_t most_workers)
    : options_(std::move(options)), most_workers_(most_workers) {}

TrialPool::~TrialPool() {
  if (crew_ && !options_.cluster) {
    prctl(PR_SET_CHILD_SUBREAPER, 1);
    crew_.reset();
    await_orphaned_trials();
    prctl(PR_SET_CHILD_SUBREAPER, 0);
  }
}

void TrialPool::start_workers() {
  if (++idle_starts_ > kMostIdleStarts) {
    throw RunError("the workers keep dying, so the sweep gives up");
  }
  crew_.reset();
  const std::vector<HostOffer> offers =
      options_.cluster
          ? options_.cluster->gather(most_workers_)
          : std::vector<HostOffer>{{host_name(), static_cast<unsigned>(most_workers_)}};
  placement_ = place_domains(most_workers_, nullptr, offers, most_workers_);
  slots_.assign(placement_.worker_count(), {});
  if (options_.cluster) {
    crew_ = options_.cluster->muster(placement_);
    return;
  }
  auto crew = std::make_unique<LocalCrew>(options_.worker_program,
                                          WorkerRange{0, placement_.worker_count()});
  while (crew->start_next()) {
    check_interrupt();
  }
  crew_ = std::move(crew);
}

void TrialPool::run(const Batch& batch) {
  waiting_.resize(batch.count);
  std::iota(waiting_.begin(), waiting_.end(), 0);
  losses_.clear();
  const auto is_busy = [](const Slot& slot) { return slot.trial.has_value(); };
  while (!waiting_.empty() || std::ranges::any_of(slots_, is_busy)) {
    check_interrupt();
    if (std::ranges::all_of(slots_, &Slot::is_lost)) {
      start_workers();
    }
    hand_out(batch);
    if (const std::optional<Received> post = crew_->receive(kTrialPoolPeriod)) {
      check_interrupt();  // A scheduler that ends a job signals its trials too: they have not
                          // failed.
      take(batch, decode<WorkerMessage>(content_of(post->bytes())));
    }
  }
}

void TrialPool::hand_out(const Batch& batch) {
  for (std::uint32_t worker = 0; worker < slots_.size(); ++worker) {
    Slot& slot = slots_[worker];
    while (slot.is_ready && !slot.trial && !waiting_.empty()) {
      check_interrupt();
      const std::size_t trial = waiting_.front();
      waiting_.pop_front();
      if (const std::optional<TrialOrder> order = batch.prepare(trial)) {
        crew_->send(
            make_post({worker, PostKind::kRequest}, encode(Request{.errand = to_wire(*order)})));
        slot.trial = trial;
      }
    }
  }
}

void TrialPool::take(const Batch& batch, const WorkerMessage& message) {
  Slot& slot = slots_.at(message.worker);
  if (slot.is_lost) {
    return;
  }
  if (std::holds_alternative<Status>(message.content)) {
    slot.is_ready = true;
  } else if (const auto* reply = std::get_if<Reply>(&message.content)) {
    idle_starts_ = 0;
    batch.finish(std::exchange(slot.trial, std::nullopt).value(),
                 from_wire<TrialOutcome>(reply->errand_outcome));
  } else if (const auto* death = std::get_if<Death>(&message.content)) {
    lose(batch, message.worker, *death);
  } else if (const auto* failure = std::get_if<Failure>(&message.content)) {
    lose(batch, message.worker, {"failed: " + failure->cause});
  } else if (const auto* line = std::get_if<LogLine>(&message.content)) {
    Messages::warn("a worker says: " + line->text);
  }
}

void TrialPool::lose(const Batch& batch, std::uint32_t worker, const Death& death) {
  const Placement::Site& site = placement_.site_of(worker);
  const std::string news =
      death.is_of_host
          ? fmt::format("host '{}' is lost: {}", printable(site.host.name), death.manner)
          : fmt::format("a worker on host '{}' {}", printable(site.host.name), death.manner);
  if (!death.is_of_host || worker == site.workers.first) {
    Messages::warn(news);
  }
  const std::optional<std::size_t> trial = std::exchange(slots_[worker], {.is_lost = true}).trial;
  if (trial && ++losses_[*trial] < kMostLossesPerTrial) {
    waiting_.push_front(*trial);
  } else if (trial) {
    batch.finish(*trial, {.error = news});
  }
}

}  // namespace fedsim
