#pragma once

#include <cstddef>
#include <iosfwd>
#include <map>
#include <optional>
#include <vector>

#include "scenarios/load/yaml/yaml_node.hpp"
#include "scenarios/model/link_spec.hpp"
#include "scenarios/model/routing/routing_spec.hpp"
#include "scenarios/relationships/as_relationships.hpp"
#include "scenarios/router_configs/router_configs.hpp"

namespace fedsim {

/// What a RoutingSpec was made from. It is far smaller, so this is what write_scenario writes.
struct RoutingSource {
  std::optional<AsRelationships> relationships;
  std::vector<ConfigText> configs;
  /// The other members of `bgp`, and the keys `igp` and `events`, as lines of YAML.
  std::string bgp_keys;
  std::string other_keys;
  /// The first nodes and links of the scenario follow from the relationships or configurations.
  std::size_t made_nodes = 0;
  std::size_t made_links = 0;
  LinkSpec link_defaults;
  std::map<FlowId, Address> stated_addresses;
};

/// A member of a map, as lines of YAML with that indentation.
[[nodiscard]] std::string member_text(const YamlNode& member, std::string_view indent);

/// Writes the member `relationships` of `bgp`.
void write_relationships(std::span<const Relationship> pairs, std::ostream& out);
/// Writes `bgp`, `igp` and `events`.
void write_routing_keys(const RoutingSource& source, std::ostream& out);

}  // namespace fedsim
