#include "coordinator/runtime/modes/federated/shadow_choice.hpp"

#include <algorithm>
#include <cmath>
#include <map>
#include <queue>
#include <set>

#include "coordinator/runtime/modes/federated/interval_control.hpp"

namespace fedsim {
namespace {

// These five hold for a strictness of 1, and scale with it.
/// If only this many congested arcs share flows with another, a domain shadows all that bear on it.
/// The answer is then nearly exact, and a small domain's own work may not pay for even one.
constexpr double kFewArcs = 8;
/// Otherwise a domain with its shadows may do this share more work than the busiest one without.
constexpr double kShadowBudget = 0.25;
/// A worker stays small, however busy the others are: shadows cost at most this times its own work.
constexpr double kMostShadowWork = 2;
/// An arc that bears less than this on the domain's flows is not worth a shadow.
constexpr double kLeastInfluence = 0.02;
/// Up to this many hops per domain in an interval of the usual length, messages cost more
/// than simulating. There is no time to gain then, and shadows need no budget.
constexpr double kLittleWork = 20e3;
/// A later arc does not shape a UDP flow's load on an earlier one, only the flow's own result.
constexpr double kDownstreamWeight = 0.25;
/// Even without a budget, a domain shadows the arcs of only so many others, as all that simulate a
/// flow must know of each other. The first scales with the strictness, up to the second.
constexpr double kClusterDomains = 16;
constexpr double kMostClusterDomains = 64;
/// Of two arcs that seem to bear alike, the one that does so by way of fewer others counts more.
constexpr double kStepWeight = 0.5;

class ShadowChooser {
 public:
  ShadowChooser(const PlanningInput& input, FederationPlan& plan)
      : input_(input),
        plan_(plan),
        strictness_(input.strictness),
        busiest_work_(std::ranges::max(input.traffic.federated_work())) {}

  void choose() {
    for (std::size_t flow = 0; flow < plan_.flows.size(); ++flow) {
      if (plan_.flows[flow].worst) {
        add_influence(id_at<FlowId>(flow));
      }
    }
    std::vector<std::vector<ArcId>> own_arcs(plan_.shadows.size());
    for (const auto& [arc, sources] : influence_) {
      own_arcs[index(input_.traffic.owner(arc))].push_back(arc);
    }
    const double interval_s = to_seconds(IntervalControl::usual_length(input_.run.scenario));
    const double work_per_domain =
        input_.traffic.sequential_work() * interval_s / static_cast<double>(own_arcs.size());
    const bool is_small = static_cast<double>(influence_.size()) <= kFewArcs * strictness_ ||
                          work_per_domain <= kLittleWork * strictness_;
    for (std::size_t at = 0; at < own_arcs.size(); ++at) {
      const auto domain = id_at<DomainId>(at);
      if (is_small) {
        take_cluster(domain, own_arcs[at]);
      } else {
        take_within_budget(domain, own_arcs[at]);
      }
      std::ranges::sort(plan_.shadows[at]);
    }
  }

 private:
  /// One arc bears on another by the share of the other's traffic that it shapes, and by how much
  /// of that traffic's congestion it is. TCP's rate goes with the root of its losses.
  void add_influence(FlowId flow) {
    const auto arcs = input_.run.routes.round_trip(flow);
    const bool is_tcp = input_.run.scenario.flows[index(flow)].traffic.uses_tcp();
    hops_.clear();
    double highest = 0;
    for (std::size_t hop = 0; hop < arcs.size(); ++hop) {
      if (const double severity = input_.congestion.severity(arcs[hop]); severity > 0) {
        hops_.emplace_back(hop, severity);
        highest = std::max(highest, severity);
      }
    }
    for (const auto& [hop, own_severity] : hops_) {
      const double rate = input_.traffic.rate_on(flow, hop);
      const bool is_worst = arcs[hop] == plan_.flows[index(flow)].worst;
      for (const auto& [other, severity] : hops_) {
        const bool shapes_load = is_tcp || other < hop;
        if (other != hop && rate > 0 && (shapes_load || is_worst)) {
          const double weight =
              is_tcp ? std::sqrt(severity / highest) : (shapes_load ? 1 : kDownstreamWeight);
          influence_[arcs[hop]][arcs[other]] += weight * rate / input_.traffic.rate_on(arcs[hop]);
        }
      }
      worst_for_[arcs[hop]] += is_worst ? 1 : 0;
    }
  }

  /// Takes the arcs that bear on the domain's own, also by way of others, the strongest first.
  void take_cluster(DomainId domain, const std::vector<ArcId>& own_arcs) {
    const auto most_owners = static_cast<std::size_t>(
        std::clamp(kClusterDomains * strictness_, kClusterDomains, kMostClusterDomains));
    std::priority_queue<std::pair<double, ArcId>> candidates;
    const auto propose_sources = [&](ArcId arc, double bearing) {
      if (const auto sources = influence_.find(arc); sources != influence_.end()) {
        for (const auto& [source, weight] : sources->second) {
          if (input_.traffic.owner(source) != domain) {
            const bool is_there = input_.last != nullptr && input_.last->has_shadow(domain, source);
            const double share = std::min(1.0, weight * (is_there ? kPlanStickiness : 1));
            candidates.emplace(bearing * share * kStepWeight, source);
          }
        }
      }
    };
    for (const ArcId arc : own_arcs) {
      propose_sources(arc, 1);
    }
    std::set<ArcId> cluster;
    std::set<DomainId> owners;
    while (!candidates.empty()) {
      const auto [bearing, arc] = candidates.top();
      candidates.pop();
      if (const DomainId owner = input_.traffic.owner(arc);
          owners.size() == most_owners && !owners.contains(owner)) {
        plan_.is_limited = true;
      } else if (cluster.insert(arc).second) {
        owners.insert(owner);
        propose_sources(arc, bearing);
      }
    }
    plan_.shadows[index(domain)].assign(cluster.begin(), cluster.end());
  }

  void take_within_budget(DomainId domain, const std::vector<ArcId>& own_arcs) {
    // An own arc counts by the flows whose results it decides.
    double flows = 0;
    for (const ArcId arc : own_arcs) {
      flows += worst_for_[arc];
    }
    std::map<ArcId, double> worth;
    for (const ArcId own : own_arcs) {
      for (const auto& [arc, weight] : influence_[own]) {
        if (input_.traffic.owner(arc) != domain) {
          const bool is_there = input_.last != nullptr && input_.last->has_shadow(domain, arc);
          worth[arc] +=
              weight * worst_for_[own] / std::max(1.0, flows) * (is_there ? kPlanStickiness : 1);
        }
      }
    }
    std::vector<std::pair<ArcId, double>> ranked(worth.begin(), worth.end());
    std::erase_if(ranked,
                  [this](const auto& each) { return each.second < kLeastInfluence / strictness_; });
    std::ranges::stable_sort(ranked, std::greater<>(), [this](const auto& each) {
      return each.second / input_.traffic.shadow_work(each.first);
    });

    const std::vector<double>& work = input_.traffic.federated_work();
    const double own_work = work[index(domain)];
    double budget = std::min((1 + kShadowBudget * strictness_) * busiest_work_ - own_work,
                             kMostShadowWork * strictness_ * own_work);
    for (const auto& [arc, value] : ranked) {
      if (const double cost = input_.traffic.shadow_work(arc); cost <= budget) {
        budget -= cost;
        plan_.shadows[index(domain)].push_back(arc);
      } else {
        plan_.is_limited = true;
      }
    }
  }

  const PlanningInput& input_;
  FederationPlan& plan_;
  double strictness_;
  double busiest_work_;
  std::map<ArcId, std::map<ArcId, double>> influence_;  // On the first arc, by the second.
  std::map<ArcId, double> worst_for_;                   // How many flows.
  std::vector<std::pair<std::size_t, double>> hops_;
};

}  // namespace

void choose_shadows(const PlanningInput& input, FederationPlan& plan) {
  ShadowChooser(input, plan).choose();
}

}  // namespace fedsim
