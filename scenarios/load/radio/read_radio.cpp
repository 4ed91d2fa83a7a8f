#include "scenarios/load/radio/read_radio.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <optional>
#include <set>
#include <utility>

#include "common/text/printable.hpp"
#include "common/units/quantities.hpp"
#include "scenarios/load/keys/keys.hpp"
#include "scenarios/load/radio/radio_keys.hpp"
#include "scenarios/load/read/values.hpp"
#include "scenarios/radio/areas.hpp"
#include "scenarios/radio/movement.hpp"
#include "scenarios/routing/air_links.hpp"

namespace fedsim {
namespace {

Spot read_spot(const YamlNode& x, const YamlNode& y) {
  return {read_metres(x, -kMostMetres), read_metres(y, -kMostMetres)};
}

Field read_field(const YamlNode& value) {
  constexpr std::string_view kShape = "[width, height] or [left, bottom, right, top]";
  const std::vector<YamlNode> sides = value.tuple(2, 4, kShape);
  const Field field{sides.size() == 4 ? read_spot(sides[0], sides[1]) : Spot{},
                    read_spot(sides[sides.size() - 2], sides.back())};
  if (sides.size() == 3 || field.high.x < field.low.x || field.high.y < field.low.y) {
    value.fail(fmt::format("expected {}, with no negative size", kShape));
  }
  return field;
}

class RadioReader {
 public:
  RadioReader(const YamlNode& map, Reading& reading) : map_(map), reading_(reading) {}

  RadioSpec read() {
    radio_.settings = read_radio_settings(map_);
    if (const YamlNode* field = map_.find("field")) {
      field_ = read_field(*field);
    }
    read_radio_nodes();
    std::ranges::sort(radio_.nodes, {}, &RadioNode::node);
    set_field();
    if (const YamlNode* areas = map_.find("areas")) {
      read_areas(*areas);
    }
    const YamlNode* margin = map_.find("margin");
    radio_.margin = margin != nullptr ? read_metres(*margin, radio_.settings.range)
                                      : radio_.settings.sense_range;
    for (const RadioNode& each : radio_.nodes) {
      NodeSpec& node = reading_.scenario.nodes[index(each.node)];
      node.domain = area_name(radio_, area_at(radio_, each.start));
      node.position = Position{each.start.x, each.start.y};
    }
    return std::move(radio_);
  }

 private:
  void read_radio_nodes() {
    refuse_both_keys(map_, "movement", "nodes");
    const YamlNode* file = map_.find("movement");
    const YamlNode* nodes = map_.find("nodes");
    if (file == nullptr && nodes == nullptr) {
      map_.fail("give a 'movement' file, or 'nodes' as a number or a list of places");
    }
    // An option of the command line prevails over the other key.
    const bool has_file = file != nullptr && (nodes == nullptr || file->place.line == 0);
    if (!has_file && nodes->is_scalar()) {
      place_at_random(*nodes);
      return;
    }
    for (const std::string_view key : {"waypoint", "seed"}) {
      if (const YamlNode* member = map_.find(key)) {
        member->fail("has no effect unless 'nodes' is a number");
      }
    }
    if (has_file) {
      read_movement_file(*file);
    } else {
      nodes->for_each_entry([this](const YamlNode& entry) { read_listed_node(entry); });
    }
    if (radio_.nodes.empty()) {
      map_.member("nodes").fail("the list is empty");
    }
  }

  void read_movement_file(const YamlNode& name) {
    const NamedFile file = reading_.read_file(name);
    Movement movement = read_ns2_movement(file.text, file.path, field_);
    field_ = movement.field;
    for (auto& [number, node] : movement.nodes) {
      add(fmt::format("m{}", number), std::move(node), name);
    }
  }

  void place_at_random(const YamlNode& count) {
    const std::size_t nodes = read_count_within(count, 1, kMostRadios);
    if (!field_) {
      count.fail("nodes that are placed at random need a 'field', such as [1000, 1000]");
    }
    std::optional<WaypointModel> model;
    if (const YamlNode* waypoint = map_.find("waypoint")) {
      model = read_waypoint_model(*waypoint);
    }
    const YamlNode* seed = map_.find("seed");
    const std::uint64_t stated_seed = seed != nullptr ? seed->parse(parse_count) : 1;
    for (RadioNode& node : count.parse([&](std::string_view /*count*/) {
           return random_movement(nodes, *field_, model, stated_seed, reading_.scenario.duration);
         })) {
      add(fmt::format("m{}", radio_.nodes.size()), std::move(node), count);
    }
  }

  void read_listed_node(const YamlNode& entry) {
    RadioNode node;
    std::string name = fmt::format("m{}", radio_.nodes.size());
    if (entry.is_map()) {
      allow_only_radio_node_keys(entry);
      name = entry.find("name") != nullptr ? read_name(entry.member("name")) : name;
    }
    const auto read_inside = [&](const YamlNode& x, const YamlNode& y) {
      const Spot spot = read_spot(x, y);
      x.parse([&](std::string_view /*x*/) { require_within_field(field_, name, spot); });
      return spot;
    };
    const std::vector<YamlNode> start =
        (entry.is_map() ? entry.member("at") : entry).tuple(2, 2, "[x, y]");
    node.start = read_inside(start[0], start[1]);
    if (const YamlNode* moves = entry.is_map() ? entry.find("moves") : nullptr) {
      moves->for_each_entry([&](const YamlNode& move) {
        const std::vector<YamlNode> parts = move.tuple(4, 4, "[time, x, y, speed]");
        node.moves.push_back({read_time(parts[0]), read_inside(parts[1], parts[2]),
                              read_number(parts[3], 0, kMostMetresPerSecond)});
      });
    }
    std::ranges::stable_sort(node.moves, {}, &Move::at);
    add(name, std::move(node), entry);
  }

  void add(const std::string& name, RadioNode node, const YamlNode& source) {
    std::vector<NodeSpec>& nodes = reading_.scenario.nodes;
    node.node = id_at<NodeId>(reading_.node_names.find(name).value_or(nodes.size()));
    if (index(node.node) == nodes.size()) {
      nodes.push_back({.name = name});
      reading_.node_names.catch_up();
    }
    if (!added_.insert(node.node).second) {
      source.place.fail(fmt::format("duplicate radio '{}'", printable(name)));
    }
    if (added_.size() > kMostRadios) {
      source.place.fail(fmt::format("there can be at most {} radios", kMostRadios));
    }
    radio_.nodes.push_back(std::move(node));
  }

  void set_field() {
    if (field_) {
      radio_.low = field_->low;
      radio_.high = field_->high;
      return;
    }
    const auto cover = [this](Spot spot) {
      radio_.high = {std::max(radio_.high.x, spot.x), std::max(radio_.high.y, spot.y)};
    };
    for (const RadioNode& node : radio_.nodes) {
      cover(node.start);
      for (const Move& move : node.moves) {
        cover(move.to);
      }
    }
    if (map_.find("areas") != nullptr) {
      reading_.assumptions.push_back(fmt::format(
          "The radio field is {:.0f} by {:.0f} m, as far as its nodes go; `radio.field` sets it.",
          radio_.high.x, radio_.high.y));
    }
  }

  void read_areas(const YamlNode& value) {
    const std::vector<YamlNode> counts = value.tuple(2, 2, "[columns, rows]");
    read_count(radio_.columns, counts[0], 1, kMostAreas);
    read_count(radio_.rows, counts[1], 1, kMostAreas);
    if (area_count(radio_) > kMostAreas) {
      value.fail(fmt::format("there can be at most {} areas", kMostAreas));
    }
    for (const auto& [strips, side] : {std::pair(radio_.columns, radio_.high.x - radio_.low.x),
                                       std::pair(radio_.rows, radio_.high.y - radio_.low.y)}) {
      if (strips > 1 && side / strips < radio_.settings.range) {
        value.fail(fmt::format(
            "an area of {:.4g} m is narrower than the radio's range of {} m; use fewer areas",
            side / strips, radio_.settings.range));
      }
    }
  }

  const YamlNode& map_;
  Reading& reading_;
  RadioSpec radio_;
  std::optional<Field> field_;
  std::set<NodeId> added_;
};

}  // namespace

void start_radio(const YamlNode& root, Reading& reading) {
  const YamlNode* map = root.find("radio");
  if (map == nullptr) {
    return;
  }
  for (const std::string_view key : {"bgp", "igp", "events"}) {
    if (const YamlNode* member = root.find(key)) {
      member->fail("cannot be used with 'radio': the wired routes to a gateway must be fixed");
    }
  }
  reading.scenario.radio = std::make_shared<const RadioSpec>(RadioReader(*map, reading).read());
}

void finish_radio(const YamlNode& root, Scenario& scenario) {
  if (!scenario.radio) {
    return;
  }
  RadioSpec radio = *scenario.radio;
  try {
    add_air_links(scenario, radio);
  } catch (const InputError& error) {
    root.member("radio").fail(error.what());
  }
  scenario.radio = std::make_shared<const RadioSpec>(std::move(radio));
}

}  // namespace fedsim
