#pragma once

#include <algorithm>
#include <string>
#include <string_view>
#include <vector>

#include "scenarios/model/routing/routing_spec.hpp"
#include "tests/scenarios/load/scenario_files.hpp"

namespace fedsim::testing {

/// Three lines that end inside `bgp`. AS 1 and AS 2 peer, AS 3 buys from both, and AS 4 from AS 3.
inline const std::string kFourAses =
    "duration: 100s\nbgp:\n  relationships: [[1, 2, 0], {provider: 1, customer: 3}, [2, 3, -1], "
    "[3, 4, -1]]\n";

/// Ends inside `bgp`: r1 in AS 1 and r2 in AS 2, with two links between them.
inline const std::string kTwoConfigs = R"(bgp:
  configs:
    r1.conf: |
      hostname r1
      interface lo
       ip address 1.0.0.1/32
      interface e0
       ip address 100.64.0.1/30
      interface e1
       ip address 192.0.2.5/30
      router bgp 1
       no bgp ebgp-requires-policy
       neighbor 100.64.0.2 remote-as 2
       neighbor 192.0.2.6 remote-as 2
       network 1.0.0.1/32
    r2.conf: [hostname r2, interface e0, " ip address 100.64.0.2/30", interface e1,
              " ip address 192.0.2.6/30", router bgp 2, " no bgp ebgp-requires-policy",
              " neighbor 100.64.0.1 remote-as 1", " neighbor 192.0.2.5 remote-as 1"]
)";

inline Prefix written_prefix(std::string_view text) {
  return parse_prefix(text).value_or(Prefix{});
}

inline NodeId id_named(const Scenario& scenario, std::string_view name) {
  return id_at<NodeId>(std::ranges::find(scenario.nodes, name, &NodeSpec::name) -
                       scenario.nodes.begin());
}

inline const RouterConfig& config_named(const Scenario& scenario, std::string_view name) {
  return *scenario.routing->routers.at(index(id_named(scenario, name)));
}

/// How the first router treats the second.
inline const NeighborSettings& settings_towards(const Scenario& scenario, std::string_view own,
                                                std::string_view other) {
  const std::vector<NeighborConfig>& neighbors = config_named(scenario, own).neighbors;
  const auto found = std::ranges::find(neighbors, id_named(scenario, other), &NeighborConfig::peer);
  return *neighbors.at(found - neighbors.begin()).settings;
}

template <class Order>
struct OrderAt {
  Time at{};
  std::string router;
  Order order;
};

template <class Order>
std::vector<OrderAt<Order>> orders_of(const Scenario& scenario) {
  std::vector<OrderAt<Order>> found;
  for (const TimedOrder& timed : scenario.routing->orders) {
    if (const auto* order = std::get_if<Order>(&timed.order)) {
      found.push_back({timed.at, scenario.nodes[index(timed.router)].name, *order});
    }
  }
  return found;
}

inline bool has_note(const LoadedScenario& loaded, std::string_view words) {
  std::vector<std::string> notes = loaded.assumptions;
  notes.insert(notes.end(), loaded.warnings.begin(), loaded.warnings.end());
  return std::ranges::any_of(
      notes, [words](const std::string& note) { return note.find(words) != std::string::npos; });
}

}  // namespace fedsim::testing
