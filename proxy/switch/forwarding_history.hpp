#pragma once

#include <span>
#include <utility>
#include <vector>

#include "common/net/prefix_map.hpp"
#include "scenarios/model/routing/forwarding_change.hpp"
#include "scenarios/model/scenario.hpp"
#include "scenarios/routing/legs.hpp"

namespace fedsim {

/// Where the packets go that are sent from a time on.
struct TracedPath {
  Time from{};
  std::vector<ArcId> arcs;
  PathEnd end = PathEnd::kDelivered;

  void serialize(auto& archive) { archive(from, arcs, end); }
};

/// What is to be traced: the packets of one end of a flow.
struct Probe {
  NodeId source{};
  NodeId destination{};
  Address address{};
  double bytes = 0;
};

/// The forwarding tables of all nodes, over time.
class ForwardingHistory {
 public:
  explicit ForwardingHistory(std::size_t nodes = 0) : tables_(nodes) {}

  /// One node's changes come in order of time.
  void add(const ForwardingChange& change);

  /// The path of a packet that meets no queue, and the first time of sending that might give
  /// another.
  [[nodiscard]] std::pair<TracedPath, Time> trace(const Scenario& scenario, const Probe& probe,
                                                  Time sent_at) const;

  void serialize(auto& archive) { archive(tables_); }

 private:
  using Timeline = std::vector<std::pair<Time, ArcId>>;

  std::vector<PrefixMap<Timeline>> tables_;
};

}  // namespace fedsim
