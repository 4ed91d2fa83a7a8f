#pragma once

#include <vector>

#include "coordinator/partition/load/by_period.hpp"
#include "scenarios/model/scenario.hpp"

namespace fedsim {

/// The traffic of a run, predicted or measured.
struct NetworkLoad {
  /// Packets sent, by ArcId.
  std::vector<ByPeriod> packets;
  /// By NodeId: of the packets that a node sends and receives, the share that starts or ends there.
  std::vector<double> end_point_share;

  /// Packets in both directions, by link.
  [[nodiscard]] std::vector<double> link_packets() const;
};

/// The most phases that node_work returns.
inline constexpr std::size_t kMaxPhases = 4;

/// What each node costs to simulate, in packet hops. Periods between which the load does not move
/// are joined into phases, which take the first places of each ByPeriod. Every node has some work.
[[nodiscard]] std::vector<ByPeriod> node_work(const Scenario& scenario, const NetworkLoad& load);

/// A guess at the same without knowing any traffic: the rates of each node's links.
[[nodiscard]] std::vector<ByPeriod> node_bandwidth(const Scenario& scenario);

}  // namespace fedsim
