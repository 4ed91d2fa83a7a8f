#include "domain_sim/worker/windows.hpp"

#include <algorithm>
#include <vector>

#include "common/process/usage.hpp"
#include "domain_sim/addons/live/live_session.hpp"

namespace fedsim {
namespace {

/// Returns the CPU time of the slowest.
double work_on_each(std::span<Domain* const> domains, DomainThreads& threads, const auto& task) {
  std::vector<double> cpu_s(domains.size());
  threads.for_each(domains.size(), [&](std::size_t at) {
    const double before = thread_cpu_s();
    task(*domains[at]);
    cpu_s[at] = thread_cpu_s() - before;
    domains[at]->add_cpu(cpu_s[at]);
  });
  return std::ranges::max(cpu_s);
}

}  // namespace

AdvanceOutcome run_windows(const Advance& plan, std::span<Domain* const> domains,
                           DomainThreads& threads, SchedulerServices services) {
  std::vector<Engine*> engines(domains.size());
  std::ranges::transform(domains, engines.begin(),
                         [](Domain* each) { return &each->exact_engine(); });
  const double opening_s = work_on_each(
      domains, threads, [&](Domain& domain) { domain.exact_engine().set_horizon(plan.until); });
  if (plan.pause_after) {
    services.is_pause_due = [due = std::chrono::steady_clock::now() + *plan.pause_after] {
      return std::chrono::steady_clock::now() > due;
    };
  }

  AdvanceOutcome outcome = run_parts(plan, engines, services);
  outcome.chain.cpu_s += opening_s;
  for (std::size_t at = 0; at < domains.size(); ++at) {
    domains[at]->add_cpu(outcome.cpu_s[at]);
    domains[at]->set_reached(outcome.reached);
  }
  if (outcome.reached == plan.until) {
    if (services.live != nullptr) {
      services.live->finish_if_over(plan.until);
    }
    outcome.chain.cpu_s +=
        work_on_each(domains, threads, [](Domain& domain) { domain.accept_exact_run(); });
  }
  return outcome;
}

}  // namespace fedsim
