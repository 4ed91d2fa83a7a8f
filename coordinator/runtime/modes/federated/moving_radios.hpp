#pragma once

#include <optional>
#include <span>
#include <vector>

#include "coordinator/runtime/modes/federated/plan.hpp"
#include "coordinator/runtime/modes/shared/run_context.hpp"
#include "coordinator/runtime/modes/shared/shipments.hpp"
#include "domain_sim/models/radio/area_planner.hpp"

namespace fedsim {

/// The radios' share in the plans of a federated run. If the field is cut, what each area simulates
/// follows the movement.
class MovingRadios {
 public:
  explicit MovingRadios(const RunContext& run);

  /// Looks ahead over the next interval, and returns its end, which it may bring forward.
  Time follow(Time start, Time end);
  /// Widens the margins of the areas that must run the interval again.
  void widen(const std::vector<bool>& must_run);
  /// Whether there is news since the last `add_to`.
  [[nodiscard]] bool has_changed() const { return has_changed_; }

  /// An air link counts as full if it leads on to wires, and else as idle: no summary is needed.
  void predict(std::span<double> utilization) const;
  /// Says who simulates each air link, and makes that domain the home of its flows.
  void add_to(FederationPlan& plan);
  /// Adds the domain's part of the field to its slice. Only the first slice has the movement.
  void complete(Slice& slice, const FederationPlan& plan, bool is_first) const;
  /// Has each radio that enters a domain's closure sent there by the domain that owned it.
  void ship(const FederationPlan& old, const FederationPlan& plan, Shipments& shipments) const;

  void serialize(auto& archive) { archive(plan_.homes, extra_margins_); }

 private:
  void plan_interval();
  void add_areas(FederationPlan& plan) const;

  RunContext run_;
  const RadioSpec& radio_;
  std::vector<DomainId> domains_;       // By area; empty if the field is whole.
  std::optional<AreaPlanner> planner_;  // Only a field that is cut needs one.
  std::vector<double> extra_margins_;   // By area.
  Time start_{};
  Time end_{};
  AreaPlan plan_;
  bool has_changed_ = false;
};

}  // namespace fedsim
