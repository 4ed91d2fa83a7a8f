#pragma once

#include <span>
#include <vector>

#include "domain_sim/slice/slice.hpp"
#include "scenarios/model/scenario.hpp"
#include "scenarios/routing/routes.hpp"

namespace fedsim {

/// Cuts slices out of a scenario, each in a time that depends on its own size alone.
class SliceBuilder {
 public:
  /// Without `domain_of_node`, all nodes are in domain 0.
  SliceBuilder(const Scenario& scenario, const Routes& routes,
               std::span<const DomainId> domain_of_node = {});

  void begin(DomainId domain, Border border, std::size_t flow_count);
  /// Flows come in the order of their ids.
  void add_flow(FlowId id, FlowRole role, DomainId home, std::span<const Listener> listeners = {});
  /// The domain's own arcs are simulated, and none is congested.
  [[nodiscard]] Slice finish();

  [[nodiscard]] DomainId domain_of(NodeId node) const {
    return domain_of_node_.empty() ? DomainId{} : domain_of_node_[index(node)];
  }
  [[nodiscard]] DomainId owner(ArcId arc) const { return domain_of(scenario_.tail(arc)); }

 private:
  const Scenario& scenario_;
  const Routes& routes_;
  std::span<const DomainId> domain_of_node_;
  Slice slice_;
  std::vector<ArcId> used_arcs_;
  std::vector<std::uint32_t> place_of_arc_;
};

/// The slice of a sequential run.
[[nodiscard]] Slice whole_network(const Scenario& scenario, const Routes& routes);

}  // namespace fedsim
