#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "common/ids.hpp"
#include "common/units/time.hpp"
#include "scenarios/model/flow_spec.hpp"
#include "scenarios/model/foreign_domain.hpp"
#include "scenarios/model/link_spec.hpp"
#include "scenarios/model/program_spec.hpp"

namespace fedsim {

struct Position {
  double x = 0;  // Longitude in degrees if geographic.
  double y = 0;  // Latitude.
  bool geographic = false;

  friend bool operator==(const Position&, const Position&) = default;
};

struct NodeSpec {
  std::string name;
  std::string domain;           // The label; empty if there is none.
  std::uint32_t as_number = 0;  // 0 if there is none.
  /// If a network marks hosts, traffic patterns run between them alone.
  bool is_host = false;
  std::optional<Position> position;
  /// The CPU seconds that its programs get in a simulated second; 0 for no limit.
  double speed = 0;

  /// The name of its domain under labels: its own label, or else its AS. Empty without both.
  [[nodiscard]] std::string label() const {
    return domain.empty() && as_number != 0 ? "as" + std::to_string(as_number) : domain;
  }

  friend bool operator==(const NodeSpec&, const NodeSpec&) = default;
};

/// How a node chooses among next hops of equal cost.
enum class Multipath : std::uint8_t { kOff, kFlowHash };

struct RadioSpec;
struct RoutingSpec;

/// A network and its traffic, with every default, file and pattern resolved.
struct Scenario {
  Time duration = 10s;
  std::uint64_t seed = 1;
  Time start_jitter{};
  /// The spacing of the time series; zero for none.
  Time series{};
  Multipath multipath = Multipath::kOff;
  std::vector<NodeSpec> nodes;
  std::vector<LinkSpec> links;
  std::vector<FlowSpec> flows;
  /// Null if routes are fixed for the whole run.
  std::shared_ptr<const RoutingSpec> routing;
  /// Null without radios.
  std::shared_ptr<const RadioSpec> radio;
  /// The last links are no wires. Each stands for the way between two radios that a flow joins.
  std::size_t air_link_count = 0;
  std::vector<ForeignDomainSpec> foreign_domains;
  std::vector<ProgramSpec> programs;
  double time_ratio = 1;  // Simulated seconds in a real one, while programs run.
  /// The last flows carry what programs send: one from each of their hosts to each other that it
  /// can reach, in the order of the nodes.
  std::size_t program_flow_count = 0;

  [[nodiscard]] std::size_t own_flow_count() const { return flows.size() - program_flow_count; }
  [[nodiscard]] std::size_t wire_count() const { return links.size() - air_link_count; }
  [[nodiscard]] std::size_t wired_arc_count() const { return 2 * wire_count(); }
  [[nodiscard]] bool is_air(ArcId arc) const { return link_of(arc) >= wire_count(); }
  [[nodiscard]] std::size_t arc_count() const { return 2 * links.size(); }
  [[nodiscard]] const LinkProperties& properties(ArcId arc) const {
    return links[link_of(arc)].properties;
  }
  /// The node that sends on the arc, and holds its queue.
  [[nodiscard]] NodeId tail(ArcId arc) const {
    const LinkSpec& link = links[link_of(arc)];
    return index(arc) % 2 == 0 ? link.a : link.b;
  }
  [[nodiscard]] NodeId head(ArcId arc) const { return tail(opposite(arc)); }

  /// The flow's traffic as it runs under this seed: the start delayed by the start jitter (a trace
  /// moves with it), and the stop no later than the end of the run.
  [[nodiscard]] Traffic traffic_of(FlowId flow) const;
};

}  // namespace fedsim
