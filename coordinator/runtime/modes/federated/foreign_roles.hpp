#pragma once

#include <map>
#include <optional>
#include <set>
#include <span>
#include <vector>

#include "coordinator/runtime/modes/federated/planner.hpp"

namespace fedsim {

/// The part of every plan that is fixed, because no state can move into a foreign domain or out of
/// it: the flows whose home it is, the TCP that it runs, and its shadows. No domain shadows its
/// arcs, so its own models decide what they do.
class ForeignRoles {
 public:
  /// Plans from a pilot run. Throws InputError if the foreign domains cannot run.
  ForeignRoles(const RunContext& run, const ExpectedTraffic& traffic);

  /// Null for a domain that fedsim runs.
  [[nodiscard]] const ForeignDomainSpec* spec_of(DomainId domain) const {
    return specs_[index(domain)];
  }
  [[nodiscard]] bool is_foreign(ArcId arc) const { return spec_of(owner(arc)) != nullptr; }
  /// Corrects a place that was chosen from fedsim's arcs alone.
  [[nodiscard]] FederationPlan::Flow place(FlowId flow, FederationPlan::Flow chosen) const;
  void fix_shadows(FederationPlan& plan) const;
  /// Whether a domain that is not a TCP flow's home runs a copy of it. Nothing if plans may choose.
  [[nodiscard]] std::optional<bool> runs_copy(FlowId flow, DomainId domain) const;

  /// Warns, once, of losses on an arc that some TCP flow meets only as a mean.
  void watch(std::span<const Congestion> found);

 private:
  [[nodiscard]] DomainId owner(ArcId arc) const {
    return run_.partition.domain_of(run_.scenario.tail(arc));
  }
  [[nodiscard]] bool simulates(DomainId domain, ArcId arc) const {
    return owner(arc) == domain || shadows_[index(domain)].contains(arc);
  }
  [[nodiscard]] std::optional<DomainId> choose_tcp_home(const PlanningInput& pilot,
                                                        FlowId flow) const;
  [[nodiscard]] DomainId own_home(FlowId flow) const;
  [[nodiscard]] std::string name_of(NodeId node) const;
  void find_blind_arcs();
  void refuse_captures() const;

  RunContext run_;
  std::vector<const ForeignDomainSpec*> specs_;  // By DomainId.
  std::vector<std::set<ArcId>> shadows_;         // By DomainId; empty for fedsim's.
  std::vector<FederationPlan::Flow> foreseen_;   // By FlowId. A foreign home in it is final.
  std::set<ArcId> blind_arcs_;
};

}  // namespace fedsim
