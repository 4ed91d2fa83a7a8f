#include "scenarios/load/read/nodes.hpp"

#include <fmt/core.h>

#include "common/text/printable.hpp"
#include "common/units/quantities.hpp"
#include "scenarios/load/read/values.hpp"

namespace fedsim {
namespace {

constexpr double kSlowestNode = 0.001;
constexpr double kFastestNode = 1000;
constexpr double kMostLatitude = 90;
constexpr double kMostLongitude = 360;

struct WrittenNode {
  const NodeSpec& node;
  bool is_made = false;

  [[nodiscard]] bool is_on_globe() const { return node.position && node.position->geographic; }
  [[nodiscard]] Position position() const { return node.position.value_or(Position{}); }
};

void read_plane_position(NodeSpec& node, const YamlNode& value) {
  const std::vector<YamlNode> pair = value.tuple(2, 2, "[x, y]");
  node.position = Position{pair[0].parse(parse_number), pair[1].parse(parse_number)};
}

void write_plane_position(const WrittenNode& w, const YamlMember& out) {
  if (w.node.position && !w.is_on_globe()) {
    out.beside().tuple(w.position().x, w.position().y);
  }
}

constexpr auto kNodeKeys = std::to_array<Key<NodeSpec, WrittenNode>>({
    {"latitude", "Degrees, instead of position.",
     kinds::kNumber.within(-kMostLatitude, kMostLatitude), nullptr,
     [](auto& w, auto& out) { out.write_if(w.is_on_globe(), w.position().y); }, "speed"},
    {"longitude", "Degrees, instead of position.",
     kinds::kNumber.within(-kMostLongitude, kMostLongitude), nullptr,
     [](auto& w, auto& out) { out.write_if(w.is_on_globe(), w.position().x); }, "latitude"},
    {"name", "Unique.", kinds::kName.required(),
     [](auto& node, auto& value) { node.name = read_name(value); },
     [](auto& w, auto& out) { out.write(AnyText{w.node.name}); }},
    {"domain", "The domain that simulates the node.", kinds::kName,
     [](auto& node, auto& value) { node.domain = read_name(value); },
     [](auto& w, auto& out) { out.write_if(!w.node.domain.empty(), AnyText{w.node.domain}); }},
    {"as", "Its AS number, which is also its domain unless that is given.", kinds::kAsNumber,
     [](auto& node, auto& value) { read_count(node.as_number, value, 1); },
     [](auto& w, auto& out) {
       out.write_if(!w.is_made && w.node.as_number != 0, w.node.as_number);
     }},
    {"host", "Marks an end point for traffic patterns.", kinds::kFlag.usually("false"),
     [](auto& node, auto& value) { node.is_host = read_flag(value); },
     [](auto& w, auto& out) { out.write_unless(false, w.node.is_host); }},
    {"position", "[x, y] on a plane.", pair_of(kinds::kNumber), read_plane_position,
     write_plane_position, "speed"},
    {"speed", "The CPU seconds that its programs get in a simulated second.",
     kinds::kRatio.within(kSlowestNode, kFastestNode),
     [](auto& node, auto& value) { node.speed = read_ratio(value, kSlowestNode, kFastestNode); },
     [](auto& w, auto& out) { out.write_unless(0.0, w.node.speed); }},
});

void read_node_keys(const YamlNode& entry, NodeSpec& node) {
  read_keys(entry, kNodeKeys, node);
  if (entry.find("latitude") != nullptr || entry.find("longitude") != nullptr) {
    refuse_both_keys(entry, "position", "latitude");
    node.position =
        Position{.x = read_number(entry.member("longitude"), -kMostLongitude, kMostLongitude),
                 .y = read_number(entry.member("latitude"), -kMostLatitude, kMostLatitude),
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

constexpr ValueKind kNodeKind = map_of<kNodeKeys>(
    "node", R"("type": ["object", "string", "number", "boolean"], )"
            R"("dependencies": {"latitude": ["longitude"], "longitude": ["latitude"]})");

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

void write_nodes(const Scenario& scenario, std::size_t made_nodes, const YamlMember& member) {
  YamlEntries entries(member);
  for (std::size_t at = 0; at < scenario.nodes.size(); ++at) {
    const NodeSpec& node = scenario.nodes[at];
    const bool is_made = at < made_nodes;
    if (!is_made || !node.domain.empty() || node.position || node.speed != 0) {
      write_braced<kNodeKeys>(WrittenNode{node, is_made}, entries.next());
    }
  }
  entries.finish();
}

}  // namespace fedsim
