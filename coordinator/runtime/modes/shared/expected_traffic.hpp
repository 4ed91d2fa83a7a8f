#pragma once

#include <numeric>
#include <vector>

#include "coordinator/partition/base/partition.hpp"
#include "scenarios/model/scenario.hpp"
#include "scenarios/routing/routes.hpp"

namespace fedsim {

/// The packets a second that a run is predicted to carry on average, and the work that they make.
/// Work is counted in packet-hops a second.
class ExpectedTraffic {
 public:
  ExpectedTraffic(const Scenario& scenario, const Routes& routes, const Partition& partition);

  [[nodiscard]] DomainId owner(ArcId arc) const { return owners_[index(arc)]; }
  /// Whether a hop of the flow's round trip is on the way of its data, rather than of its ACKs.
  [[nodiscard]] bool carries_data(FlowId flow, std::size_t hop) const;
  [[nodiscard]] double rate_on(FlowId flow, std::size_t hop) const;
  [[nodiscard]] double rate_on(ArcId arc) const { return arc_rates_[index(arc)]; }

  /// On all arcs together.
  [[nodiscard]] double hop_rate() const {
    return std::accumulate(arc_rates_.begin(), arc_rates_.end(), 0.0);
  }

  /// What an arc costs a domain that shadows it: its queue, and the sources of its flows.
  [[nodiscard]] double shadow_work(ArcId arc) const { return shadow_work_[index(arc)]; }
  /// By domain, without shadows. Each domain runs the sources of every flow that crosses it.
  [[nodiscard]] const std::vector<double>& federated_work() const { return federated_work_; }
  /// By domain, when each source runs once and packets cross borders.
  [[nodiscard]] const std::vector<double>& conservative_work() const { return conservative_work_; }
  [[nodiscard]] double sequential_work() const { return sequential_work_; }

 private:
  void add_flow(FlowId flow, const Partition& partition);

  const Scenario& scenario_;
  const Routes& routes_;
  std::vector<DomainId> owners_;
  std::vector<double> flow_rates_;
  std::vector<double> arc_rates_;
  std::vector<double> shadow_work_;
  std::vector<double> federated_work_;
  std::vector<double> conservative_work_;
  double sequential_work_ = 0;
};

}  // namespace fedsim
