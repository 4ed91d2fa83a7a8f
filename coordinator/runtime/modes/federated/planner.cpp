#include "coordinator/runtime/modes/federated/planner.hpp"

#include "coordinator/runtime/modes/federated/casting.hpp"
#include "coordinator/runtime/modes/federated/foreign_roles.hpp"
#include "coordinator/runtime/modes/federated/shadow_choice.hpp"

namespace fedsim {
namespace {

/// Congestion that ACKs meet matters less than that on the data's way.
constexpr double kAckWeight = 0.01;

FederationPlan::Flow place_flow(const PlanningInput& input, FlowId flow,
                                FederationPlan::Flow last) {
  FederationPlan::Flow best{last.home};
  double highest = 0;
  const auto arcs = input.run.routes.round_trip(flow);
  for (std::size_t hop = 0; hop < arcs.size(); ++hop) {
    const double severity =
        severity_for(input, flow, hop) * (arcs[hop] == last.worst ? kPlanStickiness : 1);
    if (severity > highest && (input.foreign == nullptr || !input.foreign->is_foreign(arcs[hop]))) {
      highest = severity;
      best = {input.traffic.owner(arcs[hop]), arcs[hop]};
    }
  }
  return input.foreign != nullptr ? input.foreign->place(flow, best) : best;
}

/// A pcap file must come from one domain, for its ACKs to match its data. That domain shadows the
/// way back, and the worst arc of each TCP flow on the link, so that it runs their real loops.
void add_shadows_for_captures(const PlanningInput& input, FederationPlan& plan) {
  const Scenario& scenario = input.run.scenario;
  if (std::ranges::none_of(scenario.links,
                           [](const LinkSpec& link) { return link.properties.pcap_packets > 0; })) {
    return;
  }
  const auto add = [&](DomainId domain, ArcId arc) {
    std::vector<ArcId>& shadows = plan.shadows[index(domain)];
    if (input.traffic.owner(arc) != domain && !plan.has_shadow(domain, arc)) {
      shadows.insert(std::ranges::upper_bound(shadows, arc), arc);
    }
  };
  for (std::size_t flow = 0; flow < plan.flows.size(); ++flow) {
    for (const ArcId arc : input.run.routes.round_trip(id_at<FlowId>(flow))) {
      if (scenario.properties(arc).pcap_packets > 0) {
        const DomainId domain = capturing_domain(input.run, arc);
        add(domain, arc);
        if (plan.flows[flow].worst && scenario.flows[flow].traffic.uses_tcp()) {
          add(domain, *plan.flows[flow].worst);
        }
      }
    }
  }
}

}  // namespace

double severity_for(const PlanningInput& input, FlowId flow, std::size_t hop) {
  const double severity = input.congestion.severity(input.run.routes.round_trip(flow)[hop]);
  return severity == 0 || input.traffic.carries_data(flow, hop) ? severity : severity * kAckWeight;
}

FederationPlan plan_federation(const PlanningInput& input) {
  const Scenario& scenario = input.run.scenario;
  FederationPlan plan{
      .is_congested = std::vector<bool>(scenario.arc_count()),
      .shadows = std::vector<std::vector<ArcId>>(input.run.partition.domain_count())};
  for (std::size_t arc = 0; arc < scenario.arc_count(); ++arc) {
    plan.is_congested[arc] = input.congestion.contains(id_at<ArcId>(arc));
  }
  plan.flows.reserve(scenario.flows.size());
  for (std::size_t flow = 0; flow < scenario.flows.size(); ++flow) {
    const auto id = id_at<FlowId>(flow);
    // The last domain has a proxy for the earlier ones anyway, and they then need none.
    const auto path = input.run.routes.path(id, Direction::kForward);
    FederationPlan::Flow last{path.empty()
                                  ? input.run.partition.domain_of(scenario.flows[flow].from)
                                  : input.traffic.owner(path.back())};
    if (input.last != nullptr) {
      // Where routes change, the last home may be off the path by now.
      last = {scenario.routing ? last.home : input.last->flows[flow].home,
              input.last->flows[flow].worst};
    }
    plan.flows.push_back(place_flow(input, id, last));
  }
  if (input.run.options.shadows && !input.congestion.empty()) {
    choose_shadows(input, plan);
  }
  add_shadows_for_captures(input, plan);
  if (input.foreign != nullptr) {
    input.foreign->fix_shadows(plan);
  }
  return plan;
}

}  // namespace fedsim
