#include "coordinator/partition/methods/threshold_sweep.hpp"

#include <algorithm>
#include <utility>

#include "coordinator/partition/methods/efficiency.hpp"

namespace fedsim {
namespace {

/// The efficiency of a lookahead. Where that is 0, a tiny amount that still grows with the
/// lookahead takes its place, so that networks with only short links get the least bad cut.
double lookahead_merit(Time lookahead, Time sync_cost) {
  const double tiny = 1e-6 * to_seconds(lookahead) / to_seconds(lookahead + sync_cost + Time{1});
  return std::max(sync_efficiency(lookahead, sync_cost), tiny);
}

struct DelayThreshold {
  Time delay{};
  /// No cut with this lookahead is more efficient, since none can split the heaviest group.
  double ceiling = 0;
  std::size_t groups = 0;
};

std::vector<const LinkSpec*> links_by_delay(const Scenario& scenario) {
  std::vector<const LinkSpec*> links;
  links.reserve(scenario.links.size());
  for (const LinkSpec& link : scenario.links) {
    links.push_back(&link);
  }
  std::ranges::stable_sort(links, {}, [](const LinkSpec* link) { return link->properties.delay; });
  return links;
}

/// Groups of nodes that grow, and the best balance that they still allow.
class GrowingGroups {
 public:
  explicit GrowingGroups(const CutProblem& problem)
      : groups_(problem.inseparable),
        work_(problem.work.size()),
        largest_share_(std::ranges::max(problem.shares)) {
    for (std::size_t node = 0; node < work_.size(); ++node) {
      add_work(groups_.leader(id_at<NodeId>(node)), problem.work[node]);
      total_ += problem.work[node];
    }
    slowest_.raise_to(total_);
  }

  [[nodiscard]] std::size_t count() const { return groups_.count(); }
  [[nodiscard]] double best_balance() const { return total_.total() / slowest_.total(); }
  [[nodiscard]] bool separates(const LinkSpec& link) {
    return groups_.leader(link.a) != groups_.leader(link.b);
  }

  void join(const LinkSpec& link) {
    const std::uint32_t a = groups_.leader(link.a);
    const std::uint32_t b = groups_.leader(link.b);
    groups_.join(link.a, link.b);
    add_work(std::min(a, b), work_[std::max(a, b)]);
  }

 private:
  void add_work(std::uint32_t leader, const ByPeriod& work) {
    work_[leader] += work;
    slowest_.raise_to(work_[leader] * (1 / largest_share_));
  }

  NodeGroups groups_;
  std::vector<ByPeriod> work_;  // By leader.
  double largest_share_;
  ByPeriod total_;
  ByPeriod slowest_;
};

/// Every lookahead that a cut into enough parts can have, from the shortest.
std::vector<DelayThreshold> possible_thresholds(const CutProblem& problem, Time sync_cost) {
  GrowingGroups groups(problem);
  std::vector<DelayThreshold> thresholds;
  const auto offer = [&](Time delay) {
    if (groups.count() >= problem.shares.size() &&
        (thresholds.empty() || thresholds.back().delay < delay)) {
      thresholds.push_back(
          {delay, lookahead_merit(delay, sync_cost) * groups.best_balance(), groups.count()});
    }
  };
  for (const LinkSpec* link : links_by_delay(problem.scenario)) {
    if (groups.separates(*link)) {
      offer(link->properties.delay);
      groups.join(*link);
    }
  }
  offer(kNever);
  return thresholds;
}

double cost_of_cut(const CutProblem& problem, const Parts& parts) {
  double cost = 0;
  for (std::size_t at = 0; at < problem.link_costs.size(); ++at) {
    const LinkSpec& link = problem.scenario.links[at];
    cost += parts[index(link.a)] != parts[index(link.b)] ? problem.link_costs[at] : 0;
  }
  return cost;
}

Parts cut_at_threshold(const CutProblem& problem, Time threshold) {
  NodeGroups groups = problem.inseparable;
  for (const LinkSpec& link : problem.scenario.links) {
    if (link.properties.delay < threshold) {
      groups.join(link.a, link.b);
    }
  }
  return cut_between_groups(problem, groups);
}

}  // namespace

double cut_efficiency(const CutProblem& problem, const Parts& parts, Time sync_cost) {
  return lookahead_merit(lookahead_of(problem.scenario, parts), sync_cost) *
         balance_efficiency(work_by_part(problem.work, parts, problem.shares.size()),
                            problem.shares);
}

Parts sweep_thresholds(const CutProblem& problem, Time sync_cost, double crossing_cost) {
  constexpr int kMaxCuts = 6;
  // A threshold that merges about as much as one already tried would give about the same cut.
  constexpr double kDifferentGroupCount = 1.15;
  constexpr double kWorthTrying = 1.005;

  std::vector<DelayThreshold> untried = possible_thresholds(problem, sync_cost);
  Parts best;
  double best_efficiency = -1;
  for (int cuts = 0; cuts < kMaxCuts && !untried.empty(); ++cuts) {
    const DelayThreshold tried = std::ranges::max(untried, {}, [](const DelayThreshold& threshold) {
      return std::pair(threshold.ceiling, threshold.delay);
    });
    Parts parts = cut_at_threshold(problem, tried.delay);
    const double efficiency = cut_efficiency(problem, parts, sync_cost) /
                              (1 + crossing_cost * cost_of_cut(problem, parts));
    if (efficiency > best_efficiency) {
      best = std::move(parts);
      best_efficiency = efficiency;
    }
    std::erase_if(untried, [&](const DelayThreshold& other) {
      const auto [fewer, more] = std::minmax(tried.groups, other.groups);
      return other.ceiling <= best_efficiency * kWorthTrying ||
             static_cast<double>(more) < static_cast<double>(fewer) * kDifferentGroupCount;
    });
  }
  return best;
}

}  // namespace fedsim
