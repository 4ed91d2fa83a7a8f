#pragma once

#include <cstddef>
#include <iosfwd>
#include <map>
#include <optional>
#include <vector>

#include "scenarios/load/yaml/yaml_node.hpp"
#include "scenarios/load/yaml/yaml_output.hpp"
#include "scenarios/model/link_spec.hpp"
#include "scenarios/model/routing/routing_spec.hpp"
#include "scenarios/relationships/as_relationships.hpp"
#include "scenarios/router_configs/router_configs.hpp"

namespace fedsim {

/// What a RoutingSpec was made from. It is far smaller, so this is what write_scenario writes.
struct RoutingSource {
  std::optional<AsRelationships> relationships;
  std::vector<ConfigText> configs;
  /// As stated: the other members of `bgp`, each after a line break, and two values.
  std::string bgp_members;
  std::string igp;
  std::string events;
  /// The first nodes and links of the scenario follow from the relationships or configurations.
  std::size_t made_nodes = 0;
  std::size_t made_links = 0;
  LinkSpec link_defaults;
  std::map<FlowId, Address> stated_addresses;
};

/// The YAML that follows the colon of a member whose key has that indentation.
[[nodiscard]] std::string stated_text(const YamlNode& member, std::string_view indent);

void write_relationship_list(std::span<const Relationship> pairs, const YamlMember& member);
/// The same as lines of a text, below `bgp`.
void write_relationships(std::span<const Relationship> pairs, std::ostream& stream);
void write_config_texts(std::span<const ConfigText> configs, const YamlMember& member);

}  // namespace fedsim
