#include "coordinator/runtime/modes/shared/window_plans.hpp"

#include <algorithm>
#include <set>

namespace fedsim {
namespace {

constexpr std::chrono::milliseconds kWallTimeBetweenPauses{500};

using PeerSets = std::vector<std::set<std::uint32_t>>;

/// By worker, over how many peers news comes from one of them; kNoIndex where it does not.
std::vector<std::uint32_t> steps_from(std::uint32_t start, const PeerSets& peers) {
  std::vector<std::uint32_t> steps(peers.size(), kNoIndex);
  std::vector<std::uint32_t> reached{start};
  steps[start] = 0;
  for (std::size_t at = 0; at < reached.size(); ++at) {
    for (const std::uint32_t peer : peers[reached[at]]) {
      if (steps[peer] == kNoIndex) {
        steps[peer] = steps[reached[at]] + 1;
        reached.push_back(peer);
      }
    }
  }
  return steps;
}

/// Surveys must reach all, so workers that no border joins to the first become peers in a tree.
/// Returns the most steps between any two.
std::uint32_t connect(PeerSets& peers) {
  std::vector<std::uint32_t> steps = steps_from(0, peers);
  for (std::uint32_t worker = 1; worker < peers.size(); ++worker) {
    if (steps[worker] == kNoIndex) {
      peers[worker].insert(worker / 2);
      peers[worker / 2].insert(worker);
      steps = steps_from(0, peers);
    }
  }
  std::uint32_t diameter = 0;
  for (std::uint32_t worker = 0; worker < peers.size(); ++worker) {
    diameter = std::max(diameter, std::ranges::max(steps_from(worker, peers)));
  }
  return diameter;
}

}  // namespace

WindowPlans::WindowPlans(const Cut& cut, const WorkerPool& workers) {
  Schedule schedule = schedule_of(cut);
  const std::vector<Lookahead> lookaheads = std::exchange(schedule.lookaheads, {});
  schedule.domain_of_part = workers.domain_of_part();
  plans_.assign(workers.worker_count(), {.schedule = schedule});
  PeerSets peers(plans_.size());
  for (const Lookahead& lookahead : lookaheads) {
    const std::uint32_t sender = workers.worker_of(lookahead.from);
    const std::uint32_t receiver = workers.worker_of(lookahead.to);
    plans_[sender].schedule.lookaheads.push_back(lookahead);
    if (receiver != sender) {
      plans_[receiver].schedule.lookaheads.push_back(lookahead);
      peers[sender].insert(receiver);
    }
  }
  const std::uint32_t diameter = connect(peers);
  for (std::uint32_t worker = 0; worker < plans_.size(); ++worker) {
    plans_[worker].peers.assign(peers[worker].begin(), peers[worker].end());
    plans_[worker].diameter = diameter;
  }
}

void WindowPlans::pause_at(Time time) {
  for (Advance& plan : plans_) {
    plan.pause_at = time;
    plan.pause_after = kWallTimeBetweenPauses;
  }
}

void WindowPlans::add_programs(const std::shared_ptr<const LiveSetup>& setup,
                               const WorkerPool& workers) {
  for (const ProgramSpec& program : setup->programs) {
    plans_[workers.worker_of(setup->host(program.host).domain)].live = setup;
  }
}

void WindowPlans::advance(WorkerPool& workers, Time until) {
  for (std::uint32_t worker = 0; worker < plans_.size(); ++worker) {
    Advance plan = plans_[worker];
    plan.until = until;
    plans_[worker].live = nullptr;
    workers.advance(worker, std::move(plan));
  }
}

}  // namespace fedsim
