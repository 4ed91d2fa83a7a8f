#include "coordinator/runtime/modes/federated/foreign_roles.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "common/text/printable.hpp"
#include "coordinator/runtime/addons/foreign_programs.hpp"
#include "coordinator/runtime/modes/federated/pilot.hpp"
#include "coordinator/wording/messages.hpp"

namespace fedsim {
namespace {

/// A foreign arc cannot be shadowed, so it takes a TCP flow in even if another is far worse.
constexpr double kForeignSeverityShare = 0.02;
constexpr float kLossWorthAWarning = 1e-3F;

}  // namespace

ForeignRoles::ForeignRoles(const RunContext& run, const ExpectedTraffic& traffic)
    : run_(run),
      specs_(match_foreign_domains(run.scenario, run.partition)),
      shadows_(specs_.size()) {
  const CongestionMap congestion = foresee_congestion(run);
  const PlanningInput pilot{run, traffic, congestion,
                            RunOptions::kDefaultPrecision / run.options.precision};
  FederationPlan plan = plan_federation(pilot);
  foreseen_ = std::move(plan.flows);
  for (std::size_t at = 0; at < foreseen_.size(); ++at) {
    const auto flow = id_at<FlowId>(at);
    if (FederationPlan::Flow& place = foreseen_[at]; run.scenario.flows[at].traffic.uses_tcp()) {
      const std::optional<DomainId> home = choose_tcp_home(pilot, flow);
      place.home = home ? *home : own_home(flow);
      if (home && place.worst && run.options.shadows) {
        plan.shadows[index(*home)].push_back(*place.worst);
      }
    }
  }
  for (std::size_t domain = 0; domain < specs_.size(); ++domain) {
    for (const ArcId arc : plan.shadows[domain]) {
      if (specs_[domain] != nullptr && !is_foreign(arc)) {
        shadows_[domain].insert(arc);
      }
    }
  }
  find_blind_arcs();
  refuse_captures();
}

void ForeignRoles::refuse_captures() const {
  for (std::size_t at = 0; at < foreseen_.size(); ++at) {
    const bool is_tcp = run_.scenario.flows[at].traffic.uses_tcp();
    for (const ArcId arc : run_.routes.round_trip(id_at<FlowId>(at))) {
      if (!run_.scenario.properties(arc).is_recorded()) {
        continue;
      }
      for (const DomainId domain :
           {owner(arc), owner(opposite(arc)), is_tcp ? foreseen_[at].home : owner(arc)}) {
        if (const ForeignDomainSpec* spec = spec_of(domain)) {
          throw InputError(
              fmt::format("domain '{}' is to run in {}, whose packets fedsim cannot capture on the "
                          "link from '{}' to '{}'",
                          printable(spec->name), printable(spec->simulator),
                          name_of(run_.scenario.tail(arc)), name_of(run_.scenario.head(arc))));
        }
      }
    }
  }
}

std::string ForeignRoles::name_of(NodeId node) const {
  return printable(run_.scenario.nodes[index(node)].name);
}

std::optional<DomainId> ForeignRoles::choose_tcp_home(const PlanningInput& pilot,
                                                      FlowId flow) const {
  const auto arcs = run_.routes.round_trip(flow);
  double worst = 0;
  for (std::size_t hop = 0; hop < arcs.size(); ++hop) {
    worst = std::max(worst, severity_for(pilot, flow, hop));
  }
  std::optional<DomainId> home;
  std::pair<bool, double> best;
  for (std::size_t hop = 0; hop < arcs.size(); ++hop) {
    const ForeignDomainSpec* spec = spec_of(owner(arcs[hop]));
    if (spec == nullptr || spec->tcp == ForeignTcp::kNone) {
      continue;
    }
    const std::pair claim(spec->tcp == ForeignTcp::kAll, severity_for(pilot, flow, hop));
    if ((claim.first || claim.second >= kForeignSeverityShare * worst) && (!home || claim > best)) {
      home = owner(arcs[hop]);
      best = claim;
    }
  }
  return home;
}

DomainId ForeignRoles::own_home(FlowId flow) const {
  for (const ArcId arc : run_.routes.round_trip(flow)) {
    if (!is_foreign(arc)) {
      return owner(arc);
    }
  }
  const auto any = std::ranges::find(specs_, nullptr);
  if (any == specs_.end()) {
    throw InputError(fmt::format(
        "no domain can run the TCP of flow '{}': those on its path have `tcp: none`, and fedsim "
        "runs none",
        printable(run_.scenario.flows[index(flow)].name)));
  }
  return id_at<DomainId>(any - specs_.begin());
}

FederationPlan::Flow ForeignRoles::place(FlowId flow, FederationPlan::Flow chosen) const {
  const FederationPlan::Flow& foreseen = foreseen_[index(flow)];
  if (spec_of(foreseen.home) != nullptr) {
    return foreseen;
  }
  return spec_of(chosen.home) != nullptr ? FederationPlan::Flow{foreseen.home} : chosen;
}

void ForeignRoles::fix_shadows(FederationPlan& plan) const {
  for (std::size_t domain = 0; domain < specs_.size(); ++domain) {
    std::vector<ArcId>& shadows = plan.shadows[domain];
    if (specs_[domain] != nullptr) {
      shadows.assign(shadows_[domain].begin(), shadows_[domain].end());
    }
    std::erase_if(shadows, [this](ArcId arc) { return is_foreign(arc); });
    for (const ArcId arc : shadows_[domain]) {
      plan.is_congested[index(arc)] = true;  // Only such arcs are shadowed.
    }
  }
}

std::optional<bool> ForeignRoles::runs_copy(FlowId flow, DomainId domain) const {
  const FederationPlan::Flow& foreseen = foreseen_[index(flow)];
  if (const ForeignDomainSpec* spec = spec_of(domain)) {
    return spec->tcp != ForeignTcp::kNone && spec_of(foreseen.home) == nullptr && foreseen.worst &&
           simulates(domain, *foreseen.worst);
  }
  return spec_of(foreseen.home) != nullptr ? std::optional(false) : std::nullopt;
}

void ForeignRoles::find_blind_arcs() {
  for (std::size_t flow = 0; flow < foreseen_.size(); ++flow) {
    const DomainId home = foreseen_[flow].home;
    for (const ArcId arc : run_.routes.round_trip(id_at<FlowId>(flow))) {
      if (run_.scenario.flows[flow].traffic.uses_tcp() &&
          (spec_of(home) != nullptr ? !simulates(home, arc) : is_foreign(arc))) {
        blind_arcs_.insert(arc);
      }
    }
  }
}

void ForeignRoles::watch(std::span<const Congestion> found) {
  for (const auto& [arc, mean] : found) {
    if (mean.loss + mean.mark < kLossWorthAWarning || !blind_arcs_.contains(arc)) {
      continue;
    }
    Messages::warn(fmt::format(
        "the link from '{}' to '{}' is congested, and the TCP of some of its flows runs in another "
        "simulator that sees only its mean loss and wait. Their results may be far off; {}",
        name_of(run_.scenario.tail(arc)), name_of(run_.scenario.head(arc)),
        is_foreign(arc) ? "`tcp: all` runs them in the link's domain"
                        : "a tighter --precision gives more shadows"));
    blind_arcs_.clear();
  }
}

}  // namespace fedsim
