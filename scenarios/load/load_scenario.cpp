#include "scenarios/load/load_scenario.hpp"

#include <fmt/core.h>
#include <algorithm>
#include <optional>

#include "common/files/read_text.hpp"
#include "common/units/quantities.hpp"
#include "scenarios/import/import_topology.hpp"
#include "scenarios/load/radio/read_radio.hpp"
#include "scenarios/load/read/flows.hpp"
#include "scenarios/load/read/foreign_domains.hpp"
#include "scenarios/load/read/links.hpp"
#include "scenarios/load/read/nodes.hpp"
#include "scenarios/load/read/patterns.hpp"
#include "scenarios/load/read/programs.hpp"
#include "scenarios/load/read/traces.hpp"
#include "scenarios/load/routing/read_routing.hpp"
#include "scenarios/load/scenario_keys.hpp"
#include "scenarios/load/yaml/parse_yaml.hpp"

namespace fedsim {
namespace {

constexpr std::int64_t kMaxSeriesPoints = 1'000'000;

/// A member of a map. One that is absent or has no value counts as an empty list or map.
const YamlNode& section(const YamlNode& map, std::string_view key, YamlNode::Kind kind) {
  static const YamlNode empty_list{.kind = YamlNode::Kind::kList};
  static const YamlNode empty_map{.kind = YamlNode::Kind::kMap};
  const YamlNode* member = map.find(key);
  if (member != nullptr && !member->is_null()) {
    return *member;
  }
  return kind == YamlNode::Kind::kList ? empty_list : empty_map;
}

YamlNode parse_scenario_document(std::string_view text, const std::string& name) {
  YamlNode root = parse_yaml(text, {&name, 1});
  if (!root.is_map() || root.children.empty()) {
    root.fail(root.is_null()
                  ? "is empty"
                  : "is neither a scenario, with keys such as 'nodes' and 'links', nor a "
                    "topology in a known format; a movement file goes under 'radio', and router "
                    "configurations under 'bgp'");
  }
  if (root.children.back().is_null()) {
    root.children.back().fail("the file ends without a value for this key; is it cut off?");
  }
  return root;
}

void check_series(const YamlNode& root, const Scenario& scenario) {
  if (scenario.series > Time{} && scenario.duration / scenario.series > kMaxSeriesPoints) {
    root.member("series").fail(fmt::format("a step of {} gives more than {} points in {}",
                                           format_time(scenario.series), kMaxSeriesPoints,
                                           format_time(scenario.duration)));
  }
}

/// Returns the demands of the topology file.
std::vector<Demand> read_network(const YamlNode& root, std::optional<NamedFile> topology_file,
                                 RoutingDraft& routing) {
  Reading& reading = routing.reading;
  const YamlNode& defaults = section(root, "defaults", YamlNode::Kind::kMap);
  const LinkSettings link_defaults =
      read_link_defaults(section(defaults, "link", YamlNode::Kind::kMap));
  if (const YamlNode* name = root.find("topology")) {
    topology_file = reading.read_file(*name);
  }
  Topology topology;
  if (topology_file) {
    topology = import_topology(topology_file->text, topology_file->path, link_defaults.link);
  }
  reading.scenario.nodes = std::move(topology.nodes);
  reading.scenario.links = std::move(topology.links);
  reading.assumptions = std::move(topology.assumptions);
  start_routing(root, link_defaults.link, routing);
  read_nodes(section(root, "nodes", YamlNode::Kind::kList), reading);
  start_radio(root, reading);
  read_links(section(root, "links", YamlNode::Kind::kList), link_defaults, reading);
  if (reading.scenario.nodes.empty()) {
    root.fail("there are no nodes; list them under 'nodes', or name a 'topology' file");
  }
  return std::move(topology.demands);
}

void read_all_traffic(const YamlNode& root, const std::vector<Demand>& demands, bool is_bare,
                      Reading& reading) {
  const YamlNode& defaults = section(root, "defaults", YamlNode::Kind::kMap);
  FlowList flows(section(defaults, "flow", YamlNode::Kind::kMap),
                 section(root, "distributions", YamlNode::Kind::kMap), reading);
  read_flows(section(root, "flows", YamlNode::Kind::kList), flows);
  const YamlNode* trace = root.find("trace");
  if (trace != nullptr) {
    read_trace(*trace, flows);
  }
  if (const YamlNode* patterns = root.find("traffic")) {
    read_patterns(*patterns, demands, flows);
  } else if (is_bare && trace == nullptr && root.find("flows") == nullptr) {
    add_default_traffic(root, demands, flows);
  } else if (reading.scenario.flows.empty() && !reading.has_bgp && !reading.scenario.radio &&
             root.find("programs") == nullptr) {
    reading.assumptions.emplace_back(
        "The scenario has no flows; `traffic: {}` would add default traffic.");
  }
  const Scenario& scenario = reading.scenario;
  if (!scenario.flows.empty() && std::ranges::all_of(scenario.flows, [&](const FlowSpec& flow) {
        return flow.traffic.start >= scenario.duration;
      })) {
    reading.assumptions.push_back(
        fmt::format("The run ends at {}, before any flow starts.", format_time(scenario.duration)));
  }
  read_programs(section(root, "programs", YamlNode::Kind::kList), flows);
}

}  // namespace

LoadedScenario load_scenario(const std::filesystem::path& file,
                             const std::vector<Override>& overrides) {
  const std::string name = file.string();
  std::optional<NamedFile> bare_topology;
  YamlNode root{.kind = YamlNode::Kind::kMap, .place = {&name, 0}};
  if (std::string text = read_text(file); is_topology(text)) {
    bare_topology = {name, std::move(text)};
  } else {
    root = parse_scenario_document(text, name);
  }
  const bool is_bare = bare_topology.has_value();
  Reading reading(file.parent_path(), Overrides(overrides, root));
  read_run_settings(root, reading.scenario);
  allow_only_defaults_keys(section(root, "defaults", YamlNode::Kind::kMap));
  reading.has_bgp = root.find("bgp") != nullptr;
  RoutingDraft routing(reading);
  const std::vector<Demand> demands = read_network(root, std::move(bare_topology), routing);
  read_all_traffic(root, demands, is_bare, reading);
  finish_radio(root, reading.scenario);
  read_foreign_domains(section(root, "domains", YamlNode::Kind::kMap), reading);
  check_series(root, reading.scenario);
  reading.overrides.require_all_used();
  reading.scenario.routing = finish_routing(root, routing);
  return {std::move(reading.scenario), std::move(reading.assumptions), std::move(reading.warnings)};
}

Scenario with_routing(Scenario scenario, std::string_view keys) {
  const std::string name = "routing";
  YamlNode root = parse_scenario_document(keys, name);
  Reading reading({}, Overrides({}, root));
  reading.scenario = std::move(scenario);
  reading.node_names.catch_up();
  RoutingDraft routing(reading);
  start_routing(root, {}, routing);
  reading.scenario.routing = finish_routing(root, routing);
  return std::move(reading.scenario);
}

}  // namespace fedsim
