#include "coordinator/runtime/modes/conservative/window_plans.hpp"

#include <algorithm>
#include <set>

namespace fedsim {
namespace {

/// Up to here, a message to every worker is cheaper than spreading the news in rounds.
constexpr std::uint32_t kMostWorkersAllPeers = 4;
constexpr std::chrono::milliseconds kWallTimeBetweenPauses{500};

}  // namespace

WindowPlans::WindowPlans(const Cut& cut, const WorkerPool& workers, std::size_t domains) {
  const std::uint32_t count = workers.worker_count();
  std::vector<std::set<std::uint32_t>> peers(count);
  for (const auto& [from, to] : cut.borders) {
    peers[workers.worker_of(from)].insert(workers.worker_of(to));
    peers[workers.worker_of(to)].insert(workers.worker_of(from));
  }
  for (std::uint32_t worker = 0; worker < count; ++worker) {
    for (std::uint32_t other = 0; other < count && count <= kMostWorkersAllPeers; ++other) {
      peers[worker].insert(other);
    }
    peers[worker].erase(worker);
  }

  Advance plan{.lookahead = cut.lookahead, .workers = count};
  plan.all_are_peers =
      std::ranges::all_of(peers, [&](auto& each) { return each.size() + 1 == count; });
  for (std::size_t domain = 0; domain < domains; ++domain) {
    plan.worker_of_domain.push_back(workers.worker_of(id_at<DomainId>(domain)));
  }
  plans_.assign(count, plan);
  for (std::uint32_t worker = 0; worker < count; ++worker) {
    plans_[worker].peers.assign(peers[worker].begin(), peers[worker].end());
  }
}

void WindowPlans::pause_at(Time time) {
  for (Advance& plan : plans_) {
    plan.pause_at = time;
    plan.pause_after = kWallTimeBetweenPauses;
  }
}

void WindowPlans::add_programs(const std::shared_ptr<const LiveSetup>& setup) {
  for (const ProgramSpec& program : setup->programs) {
    const DomainId domain = setup->host(program.host).domain;
    plans_[plans_.front().worker_of_domain[index(domain)]].live = setup;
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
