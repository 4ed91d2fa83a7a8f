#include "domain_sim/messages/post_office.hpp"

#include <thread>
#include <utility>

#include "common/process/usage.hpp"

namespace fedsim {
namespace {

constexpr std::chrono::microseconds kPollingTime{500};
constexpr std::chrono::seconds kLastWordsTime{10};

}  // namespace

PostOffice::PostOffice(std::string crew_endpoint, std::uint32_t worker, Pulse& pulse,
                       TimeLedger& ledger)
    : crew_endpoint_(std::move(crew_endpoint)),
      worker_(worker),
      pulse_(pulse),
      ledger_(ledger),
      inbox_(transport_.listen(worker_endpoint(crew_endpoint_, worker))),
      parent_(transport_.connect(crew_endpoint_, kLastWordsTime)) {}

void PostOffice::set_directory(Directory directory) {
  directory_ = std::move(directory);
  has_own_core_ = directory_.near.count <= available_cores() && !directory_.has_far_workers;
}

void PostOffice::report(WorkerMessage::Content content) {
  const std::scoped_lock lock(sending_);
  parent_.send(make_post({.from = worker_}, encode(WorkerMessage{worker_, std::move(content)})));
}

void PostOffice::send(std::uint32_t worker, PostKind kind, std::string content) {
  const std::scoped_lock lock(sending_);
  sent_.add(content.size());
  socket_for(worker).send(make_post({worker, kind, worker_}, std::move(content)));
}

Socket& PostOffice::socket_for(std::uint32_t worker) {
  if (const auto known = peers_.find(worker); known != peers_.end()) {
    return known->second;
  }
  if (!directory_.near.holds(worker) || peers_.size() >= kMostDirectPeers) {
    return parent_;
  }
  return peers_.emplace(worker, transport_.connect(worker_endpoint(crew_endpoint_, worker)))
      .first->second;
}

bool PostOffice::keep_next_post(std::chrono::milliseconds timeout) {
  std::optional<Received> post = inbox_.receive(timeout);
  if (!post) {
    return false;
  }
  const PostKind kind = label_of(post->bytes()).kind;
  if (kind == PostKind::kDismissal) {
    throw Dismissed();
  }
  kept_[kind].push_back(std::move(*post));
  return true;
}

bool PostOffice::has(PostKind kind) {
  while (kept_[kind].empty() && keep_next_post(0ms)) {
  }
  return !kept_[kind].empty();
}

void PostOffice::wait_for(PostKind kind) {
  // Waking a sleeping core takes longer than most windows, so a worker with its own core polls.
  const auto sleep_after = std::chrono::steady_clock::now() +
                           (has_own_core_ && kind == PostKind::kWindow ? kPollingTime : 0us);
  while (std::chrono::steady_clock::now() < sleep_after && !has(kind)) {
    std::this_thread::yield();
  }
  if (kept_[kind].empty()) {
    keep_next_post(Pulse::kPeriod);
  }
}

Received PostOffice::next_post(PostKind kind) {
  std::deque<Received>& queue = kept_[kind];
  while (queue.empty()) {
    const TimeEntry entry(ledger_, &TimeUse::waiting_s);
    // Waiting counts as life, so that the coordinator blames the worker that is waited for.
    pulse_.beat();
    wait_for(kind);
  }
  Received next = std::move(queue.front());
  queue.pop_front();
  return next;
}

}  // namespace fedsim
