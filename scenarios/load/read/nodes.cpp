#include "scenarios/load/read/nodes.hpp"

#include <fmt/core.h>

#include "common/text/printable.hpp"
#include "common/units/quantities.hpp"
#include "scenarios/load/read/keys.hpp"
#include "scenarios/load/read/values.hpp"

namespace fedsim {
namespace {

void read_plane_position(NodeSpec& node, const YamlNode& value) {
  const std::vector<YamlNode> pair = value.tuple(2, 2, "[x, y]");
  node.position = Position{pair[0].parse(parse_number), pair[1].parse(parse_number)};
}

constexpr auto kNodeKeys = std::to_array<Key<NodeSpec>>({
    {"name", [](auto& node, auto& value) { node.name = read_name(value); }},
    {"domain", [](auto& node, auto& value) { node.domain = read_name(value); }},
    {"as", [](auto& node, auto& value) { read_count(node.as_number, value, 1); }},
    {"host", [](auto& node, auto& value) { node.is_host = read_flag(value); }},
    {"position", read_plane_position},
});

void read_node_keys(const YamlNode& entry, NodeSpec& node) {
  read_keys(entry, kNodeKeys, node, {"latitude", "longitude"});
  if (entry.find("latitude") != nullptr || entry.find("longitude") != nullptr) {
    refuse_both_keys(entry, "position", "latitude");
    node.position = Position{.x = read_number(entry.member("longitude"), -360, 360),
                             .y = read_number(entry.member("latitude"), -90, 90),
                             .geographic = true};
  }
}

void override_imported_nodes(Reading& reading) {
  for (std::size_t position = 0; position < reading.scenario.nodes.size(); ++position) {
    NodeSpec& node = reading.scenario.nodes[position];
    YamlNode changes;
    reading.overrides.apply("nodes", position, node.name, changes);
    if (const YamlNode* name = changes.find("name")) {
      name->fail("a node of a topology file cannot be renamed");
    }
    if (!changes.children.empty()) {
      changes.place = changes.children.front().place;
      read_node_keys(changes, node);
    }
  }
}

}  // namespace

void read_nodes(const YamlNode& list, Reading& reading) {
  std::vector<NodeSpec>& nodes = reading.scenario.nodes;
  override_imported_nodes(reading);
  reading.node_names.catch_up();
  list.for_each_entry([&](YamlNode& entry) {
    if (entry.is_scalar()) {
      entry.key = "name";
      entry = {.kind = YamlNode::Kind::kMap, .place = entry.place, .children = {entry}};
    }
    reading.overrides.apply("nodes", nodes.size(), entry);
    NodeSpec node;
    read_node_keys(entry, node);
    if (const YamlNode& name = entry.member("name"); reading.node_names.find(name.text)) {
      name.place.fail(fmt::format("duplicate node name '{}'", printable(name.text)));
    }
    nodes.push_back(std::move(node));
    reading.node_names.catch_up();
  });
}

}  // namespace fedsim
