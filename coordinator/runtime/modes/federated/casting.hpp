#pragma once

#include <span>
#include <vector>

#include "coordinator/runtime/modes/federated/plan.hpp"
#include "coordinator/runtime/modes/shared/run_context.hpp"
#include "coordinator/runtime/modes/shared/shipments.hpp"
#include "domain_sim/slice/slice_builder.hpp"

namespace fedsim {

class ForeignRoles;

/// The domain that captures both directions of an arc's link.
[[nodiscard]] DomainId capturing_domain(const RunContext& run, ArcId arc);

/// A plan worked out per flow: the domains that simulate some of it, and the role of each.
class Casting {
 public:
  /// `foreign` is null if fedsim runs every domain.
  Casting(const RunContext& run, FederationPlan plan, const ForeignRoles* foreign);

  [[nodiscard]] const FederationPlan& plan() const { return plan_; }
  [[nodiscard]] Slice slice_of(DomainId domain, SliceBuilder& builder) const;

  /// Whether each domain's slice differs from the one that it has under `old`. The flows whose
  /// legs have changed since are listed in order.
  [[nodiscard]] std::vector<bool> changes_since(const Casting& old,
                                                std::span<const FlowId> moved) const;
  /// The state that domains lack for the roles that they did not have under `old`.
  [[nodiscard]] Shipments shipments_since(const Casting& old) const;

 private:
  struct Part {
    Listener listener;
    FlowRole role = FlowRole::kCopy;

    friend bool operator==(const Part&, const Part&) = default;
  };

  [[nodiscard]] DomainId owner(ArcId arc) const;
  void cast_flow(FlowId flow, const ForeignRoles* foreign,
                 const std::vector<std::vector<DomainId>>& shadowers);
  Part& part_of(DomainId domain);
  [[nodiscard]] std::span<const Part> parts_of(std::size_t flow) const {
    return {parts_.data() + first_parts_[flow], parts_.data() + first_parts_[flow + 1]};
  }

  const RunContext* run_;
  FederationPlan plan_;
  std::vector<Part> parts_;
  std::vector<std::size_t> first_parts_{0};
  std::vector<std::vector<FlowId>> flows_of_domain_;
};

}  // namespace fedsim
