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
    {"speed", [](auto& node, auto& value) { node.speed = read_ratio(value, 0.001, 1000); }},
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

void change_imported_node(std::size_t position, const YamlNode& changes, Reading& reading) {
  NodeSpec& node = reading.scenario.nodes[position];
  const NodeSpec before = node;
  read_node_keys(changes, node);
  if (node.name != before.name) {
    changes.member("name").fail(position < reading.made_nodes
                                    ? "a router that 'bgp' makes cannot be renamed"
                                    : "a node of a topology file cannot be renamed");
  }
  for (const std::string_view key : {"as", "host"}) {
    const bool differs = key == "as" ? node.as_number != before.as_number : node.is_host;
    if (position < reading.made_nodes && differs) {
      changes.member(key).fail("cannot be changed for a router that 'bgp' makes");
    }
  }
}

void override_imported_node(std::size_t position, Reading& reading) {
  YamlNode changes;
  reading.overrides.apply("nodes", position, reading.scenario.nodes[position].name, changes);
  if (!changes.children.empty()) {
    changes.place = changes.children.front().place;
    change_imported_node(position, changes, reading);
  }
}

}  // namespace

void read_nodes(const YamlNode& list, Reading& reading) {
  std::vector<NodeSpec>& nodes = reading.scenario.nodes;
  std::vector<bool> is_listed(nodes.size());
  reading.node_names.catch_up();
  list.for_each_entry([&](YamlNode& entry) {
    if (entry.is_scalar()) {
      entry.key = "name";
      entry = {.kind = YamlNode::Kind::kMap, .place = entry.place, .children = {entry}};
    }
    const std::size_t known =
        reading.node_names.find(entry.member_or_self("name").text).value_or(nodes.size());
    if (known < reading.made_nodes && !is_listed[known]) {
      is_listed[known] = true;
      reading.overrides.apply("nodes", known, entry);
      change_imported_node(known, entry, reading);
      return;
    }
    reading.overrides.apply("nodes", nodes.size(), entry);
    NodeSpec node;
    read_node_keys(entry, node);
    node.is_host = node.is_host || reading.made_nodes > 0;
    if (const YamlNode& name = entry.member("name"); reading.node_names.find(name.text)) {
      name.place.fail(fmt::format("duplicate node name '{}'", printable(name.text)));
    }
    nodes.push_back(std::move(node));
    reading.node_names.catch_up();
  });
  for (std::size_t position = 0; position < is_listed.size(); ++position) {
    if (!is_listed[position]) {
      override_imported_node(position, reading);
    }
  }
}

}  // namespace fedsim
