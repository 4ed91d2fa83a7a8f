#pragma once

#include <vector>

#include "coordinator/modes/federated/congestion_map.hpp"
#include "coordinator/modes/federated/plan.hpp"
#include "coordinator/modes/modes.hpp"

namespace fedsim {

/// Chooses each flow's home and each domain's shadows, from where the congestion is.
class Planner {
 public:
  explicit Planner(const RunContext& run);

  /// Keeps what it can of the last plan, since every change moves state.
  [[nodiscard]] FederationPlan plan(const CongestionMap& congestion,
                                    const FederationPlan* last) const;

 private:
  [[nodiscard]] DomainId owner(ArcId arc) const { return owners_[index(arc)]; }
  /// The flow's predicted packets a second on one hop of its round trip.
  [[nodiscard]] double rate_on(FlowId flow, std::size_t hop) const;
  [[nodiscard]] bool carries_data(FlowId flow, std::size_t hop) const;
  [[nodiscard]] FederationPlan::Flow place(FlowId flow, const CongestionMap& congestion,
                                           FederationPlan::Flow last) const;
  void choose_shadows(FederationPlan& plan, const FederationPlan* last) const;

  const RunContext& run_;
  std::vector<DomainId> owners_;
  // Predicted packets a second.
  std::vector<double> flow_rates_;
  std::vector<double> arc_rates_;
  std::vector<double> own_work_;
};

}  // namespace fedsim
