#include "coordinator/modes/federated/planner.hpp"

#include <algorithm>
#include <cstdlib>
#include <map>

#include "scenarios/routing/predicted_load.hpp"

namespace fedsim {
namespace {

/// A flow moves only to an arc that is this much worse, and a shadow yields only to one that is
/// this much more useful.
constexpr double kStickiness = 2;
/// Congestion that ACKs meet matters less than that on the data's way.
constexpr double kAckWeight = 0.01;
/// A later arc does not shape the load on an earlier one, only the flow's own result.
constexpr double kDownstreamWeight = 0.25;
/// A shadow's packet costs about as much as this many hops: its source, proxies and the queue.
constexpr double kHopsPerShadowPacket = 3;
constexpr double kUsualPrecision = 0.05;
double knob(const char* name, double fallback) {
  const char* v = std::getenv(name);
  return v ? std::atof(v) : fallback;
}
/// These need no budget. In a small network a domain's own work would not pay for a single one.
const double kFreeShadows = knob("FREE", 2);
const double kBudget = knob("BUDGET", 1);
const double kLeastInfluence = knob("LEAST", 2);

/// A remote arc that a domain might shadow.
struct ShadowCandidate {
  ArcId arc{};
  /// The shares of the traffic on the domain's congested arcs that also cross it, summed.
  double influence = 0;
  bool has_tcp = false;
};

}  // namespace

Planner::Planner(const RunContext& run)
    : run_(run),
      flow_rates_(predict_packet_rates(run.scenario, run.routes)),
      arc_rates_(run.scenario.arc_count()),
      own_work_(run.partition.domain_count()) {
  const Scenario& scenario = run.scenario;
  for (std::size_t arc = 0; arc < scenario.arc_count(); ++arc) {
    owners_.push_back(run.partition.domain_of(scenario.tail(id_at<ArcId>(arc))));
  }
  for (std::size_t at = 0; at < flow_rates_.size(); ++at) {
    const auto flow = id_at<FlowId>(at);
    const Traffic traffic = scenario.traffic_of(flow);
    flow_rates_[at] *=
        std::max(0.0, to_seconds(traffic.stop - traffic.start)) / to_seconds(scenario.duration);
    const auto arcs = run.routes.round_trip(flow);
    for (std::size_t hop = 0; hop < arcs.size(); ++hop) {
      const bool enters = hop == 0 || owner(arcs[hop - 1]) != owner(arcs[hop]);
      arc_rates_[index(arcs[hop])] += rate_on(flow, hop);
      own_work_[index(owner(arcs[hop]))] += rate_on(flow, hop) * (enters ? 2 : 1);
    }
  }
}

bool Planner::carries_data(FlowId flow, std::size_t hop) const {
  const bool is_forward = hop < run_.routes.path(flow, Direction::kForward).size();
  return is_forward ==
         (data_direction(run_.scenario.flows[index(flow)].traffic) == Direction::kForward);
}

double Planner::rate_on(FlowId flow, std::size_t hop) const {
  return flow_rates_[index(flow)] * (carries_data(flow, hop) ? 1 : 0.5);
}

FederationPlan Planner::plan(const CongestionMap& congestion, const FederationPlan* last) const {
  FederationPlan plan{.is_congested = std::vector<bool>(owners_.size()),
                      .shadows = std::vector<std::vector<ArcId>>(own_work_.size())};
  for (std::size_t arc = 0; arc < owners_.size(); ++arc) {
    plan.is_congested[arc] = congestion.contains(id_at<ArcId>(arc));
  }
  plan.flows.reserve(flow_rates_.size());
  for (std::size_t flow = 0; flow < flow_rates_.size(); ++flow) {
    const FederationPlan::Flow at_source{run_.partition.domain_of(run_.scenario.flows[flow].from)};
    plan.flows.push_back(
        place(id_at<FlowId>(flow), congestion, last != nullptr ? last->flows[flow] : at_source));
  }
  if (run_.options.shadows && !congestion.empty()) {
    choose_shadows(plan, last);
  }
  return plan;
}

FederationPlan::Flow Planner::place(FlowId flow, const CongestionMap& congestion,
                                    FederationPlan::Flow last) const {
  FederationPlan::Flow best{last.home};
  double highest = 0;
  const auto arcs = run_.routes.round_trip(flow);
  for (std::size_t hop = 0; hop < arcs.size(); ++hop) {
    if (!congestion.contains(arcs[hop])) {
      continue;
    }
    const double severity = congestion.severity(arcs[hop]) *
                            (carries_data(flow, hop) ? 1 : kAckWeight) *
                            (arcs[hop] == last.worst ? kStickiness : 1);
    if (severity > highest) {
      highest = severity;
      best = {owner(arcs[hop]), arcs[hop]};
    }
  }
  return best;
}

void Planner::choose_shadows(FederationPlan& plan, const FederationPlan* last) const {
  std::vector<std::map<ArcId, ShadowCandidate>> candidates(own_work_.size());
  std::vector<std::size_t> hops;
  for (std::size_t at = 0; at < plan.flows.size(); ++at) {
    const auto flow = id_at<FlowId>(at);
    const auto arcs = run_.routes.round_trip(flow);
    const bool is_tcp = run_.scenario.flows[at].traffic.uses_tcp();
    hops.clear();
    for (std::size_t hop = 0; hop < arcs.size() && flow_rates_[at] > 0; ++hop) {
      if (plan.is_congested[index(arcs[hop])]) {
        hops.push_back(hop);
      }
    }
    for (const std::size_t own : hops) {
      const DomainId domain = owner(arcs[own]);
      const double share = rate_on(flow, own) / arc_rates_[index(arcs[own])];
      for (const std::size_t remote : hops) {
        const bool shapes_load = is_tcp || remote < own;
        if (owner(arcs[remote]) != domain && (shapes_load || plan.flows[at].home == domain)) {
          ShadowCandidate& candidate = candidates[index(domain)][arcs[remote]];
          candidate.arc = arcs[remote];
          candidate.influence += share * (shapes_load ? 1 : kDownstreamWeight);
          candidate.has_tcp = candidate.has_tcp || is_tcp;
        }
      }
    }
  }

  const double care = kUsualPrecision / run_.options.precision;
  for (std::size_t at = 0; at < candidates.size(); ++at) {
    std::vector<ShadowCandidate> ranked;
    for (auto [arc, candidate] : candidates[at]) {
      const bool is_there = last != nullptr && last->has_shadow(id_at<DomainId>(at), arc);
      candidate.influence *= is_there ? kStickiness : 1;
      if (candidate.has_tcp || candidate.influence >= kLeastInfluence * run_.options.precision) {
        ranked.push_back(candidate);
      }
    }
    std::ranges::stable_sort(ranked, std::greater<>(), &ShadowCandidate::influence);
    double budget = kBudget * care * own_work_[at];
    std::vector<ArcId>& shadows = plan.shadows[at];
    for (const ShadowCandidate& candidate : ranked) {
      const double cost = kHopsPerShadowPacket * arc_rates_[index(candidate.arc)];
      if (cost <= budget || static_cast<double>(shadows.size()) < kFreeShadows * care) {
        budget -= cost;
        shadows.push_back(candidate.arc);
      } else {
        plan.is_limited = true;
      }
    }
    std::ranges::sort(shadows);
  }
}

}  // namespace fedsim
