#include "coordinator/runtime/modes/federated/casting.hpp"

#include "coordinator/runtime/modes/federated/foreign_roles.hpp"

#include <algorithm>
#include <utility>

namespace fedsim {

DomainId capturing_domain(const RunContext& run, ArcId arc) {
  return run.partition.domain_of(run.scenario.links[link_of(arc)].a);
}

Casting::Casting(const RunContext& run, FederationPlan plan, const ForeignRoles* foreign)
    : run_(&run), plan_(std::move(plan)), flows_of_domain_(plan_.shadows.size()) {
  std::vector<std::vector<DomainId>> shadowers(plan_.is_congested.size());
  for (std::size_t domain = 0; domain < plan_.shadows.size(); ++domain) {
    for (const ArcId arc : plan_.shadows[domain]) {
      shadowers[index(arc)].push_back(id_at<DomainId>(domain));
    }
  }
  for (std::size_t flow = 0; flow < plan_.flows.size(); ++flow) {
    cast_flow(id_at<FlowId>(flow), foreign, shadowers);
    first_parts_.push_back(parts_.size());
  }
}

DomainId Casting::owner(ArcId arc) const {
  const Scenario& scenario = run_->scenario;
  return scenario.is_air(arc) ? plan_.air_owners[scenario.radio->air_link_of(arc)]
                              : run_->partition.domain_of(scenario.tail(arc));
}

Casting::Part& Casting::part_of(DomainId domain) {
  const auto part =
      std::find_if(parts_.begin() + static_cast<std::ptrdiff_t>(first_parts_.back()), parts_.end(),
                   [&](const Part& each) { return each.listener.domain == domain; });
  return part != parts_.end() ? *part : parts_.emplace_back(Part{{domain}});
}

void Casting::cast_flow(FlowId flow, const ForeignRoles* foreign,
                        const std::vector<std::vector<DomainId>>& shadowers) {
  const auto arcs = run_->routes.round_trip(flow);
  for (std::uint32_t hop = 0; hop < arcs.size(); ++hop) {
    const auto simulate_in = [&](DomainId domain) {
      Listener& listener = part_of(domain).listener;
      listener.hops = hop + 1;
      listener.wants_bins = listener.wants_bins || plan_.is_congested[index(arcs[hop])];
    };
    simulate_in(owner(arcs[hop]));
    std::ranges::for_each(shadowers[index(arcs[hop])], simulate_in);
  }

  const FederationPlan::Flow& place = plan_.flows[index(flow)];
  const bool is_tcp = run_->scenario.flows[index(flow)].traffic.uses_tcp();
  part_of(place.home).role = FlowRole::kHome;
  for (Part& part : std::span(parts_).subspan(first_parts_.back())) {
    // TCP that meets no congestion behaves the same anywhere, so it can run everywhere.
    const bool sees_worst = !place.worst || plan_.has_shadow(part.listener.domain, *place.worst);
    const std::optional<bool> fixed =
        foreign != nullptr ? foreign->runs_copy(flow, part.listener.domain) : std::nullopt;
    if (part.role == FlowRole::kHome || (is_tcp && fixed.value_or(sees_worst))) {
      part.listener.hops = static_cast<std::uint32_t>(arcs.size());
      part.listener.wants_bins = !is_tcp;
    } else if (is_tcp) {
      part.role = FlowRole::kReplay;
      part.listener.wants_sends = true;
    }
    // A calm wait matters for the flow's own result, and for its timing at a congested arc.
    part.listener.wants_calm_hops =
        part.listener.wants_bins || (is_tcp && part.role != FlowRole::kReplay);
    flows_of_domain_[index(part.listener.domain)].push_back(flow);
  }
}

Slice Casting::slice_of(DomainId domain, SliceBuilder& builder) const {
  builder.begin(domain, Border::kProxy, flows_of_domain_[index(domain)].size());
  std::vector<Listener> listeners;
  for (const FlowId flow : flows_of_domain_[index(domain)]) {
    FlowRole role{};
    listeners.clear();
    for (const Part& part : parts_of(index(flow))) {
      if (part.listener.domain == domain) {
        role = part.role;
      } else {
        listeners.push_back(part.listener);
      }
    }
    builder.add_flow(flow, role, plan_.flows[index(flow)].home, listeners);
  }
  Slice slice = builder.finish();
  for (SliceArc& arc : slice.arcs) {
    arc.is_congested = plan_.is_congested[index(arc.id)];
    arc.owner = owner(arc.id);
    arc.is_simulated = arc.owner == domain || plan_.has_shadow(domain, arc.id);
    if (arc.link.pcap_packets > 0 && capturing_domain(*run_, arc.id) != domain) {
      arc.link.pcap_packets = 0;
    }
  }
  return slice;
}

std::vector<bool> Casting::changes_since(const Casting& old, std::span<const FlowId> moved) const {
  std::vector<bool> is_changed(plan_.shadows.size());
  for (std::size_t domain = 0; domain < is_changed.size(); ++domain) {
    is_changed[domain] = plan_.shadows[domain] != old.plan_.shadows[domain] ||
                         (!plan_.areas.empty() && plan_.areas[domain] != old.plan_.areas[domain]);
  }
  const auto has_turned = [&](ArcId arc) {
    return plan_.is_congested[index(arc)] != old.plan_.is_congested[index(arc)];
  };
  for (std::size_t flow = 0; flow < plan_.flows.size(); ++flow) {
    if (std::ranges::binary_search(moved, id_at<FlowId>(flow)) ||
        !std::ranges::equal(parts_of(flow), old.parts_of(flow)) ||
        std::ranges::any_of(run_->routes.round_trip(id_at<FlowId>(flow)), has_turned)) {
      for (const auto parts : {parts_of(flow), old.parts_of(flow)}) {
        for (const Part& part : parts) {
          is_changed[index(part.listener.domain)] = true;
        }
      }
    }
  }
  return is_changed;
}

Shipments Casting::shipments_since(const Casting& old) const {
  Shipments shipments;
  for (std::size_t at = 0; at < plan_.shadows.size(); ++at) {
    const auto domain = id_at<DomainId>(at);
    for (const ArcId arc : plan_.shadows[at]) {
      if (!old.plan_.has_shadow(domain, arc) && !run_->scenario.is_air(arc)) {
        shipments.add(owner(arc), domain, arc);
      }
    }
  }
  for (std::size_t flow = 0; flow < plan_.flows.size(); ++flow) {
    const DomainId old_home = old.plan_.flows[flow].home;
    for (const Part& part : parts_of(flow)) {
      const DomainId domain = part.listener.domain;
      const bool ran_here = std::ranges::any_of(old.parts_of(flow), [&](const Part& before) {
        return before.listener.domain == domain && before.role != FlowRole::kReplay;
      });
      // A new home takes over the very packets that the old one counted as sent.
      const bool lacks_state =
          part.role == FlowRole::kHome || (part.role == FlowRole::kCopy && !ran_here);
      if (lacks_state && domain != old_home) {
        shipments.add(old_home, domain, id_at<FlowId>(flow));
      }
    }
  }
  return shipments;
}

}  // namespace fedsim
