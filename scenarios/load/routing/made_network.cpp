#include "scenarios/load/routing/made_network.hpp"

#include <fmt/core.h>
#include <algorithm>
#include <set>

#include "common/text/printable.hpp"
#include "scenarios/import/formats/caida_file.hpp"
#include "scenarios/load/keys/keys.hpp"
#include "scenarios/load/read/values.hpp"
#include "scenarios/router_configs/folder/config_files.hpp"

namespace fedsim {
namespace {

constexpr auto kTransitKeys = std::to_array<PlainKey>({
    {"provider", "The AS that sells transit.", kinds::kAsNumber},
    {"customer", "The AS that buys it.", kinds::kAsNumber},
});
constexpr auto kPeeringKeys = std::to_array<PlainKey>({
    {"peers", "Two ASes that exchange their customers' routes.", pair_of(kinds::kAsNumber)},
});
constexpr auto kRelationshipKeys = joined_keys(kTransitKeys, kPeeringKeys);

constexpr ValueKind kRelationshipMapKind = map_of<kRelationshipKeys>(
    "relationship",
    R"("type": "object", "dependencies": {"peers": {"maxProperties": 1}}, )"
    R"("oneOf": [{"required": ["provider", "customer"]}, {"required": ["peers"]}])");
constexpr ValueKind kRelationshipRowKind{
    "",
    R"("type": "array", "minItems": 3, "maxItems": 3, "items": [@, @, )"
    R"({"type": ["integer", "string"], "minimum": -1, "maximum": 0, "pattern": "^(-1|0)$"}])",
    {&kinds::kAsNumber, &kinds::kAsNumber}};
constexpr ValueKind kRelationshipKind = if_map(kRelationshipMapKind, kRelationshipRowKind);

Relationship read_listed_relationship(const YamlNode& entry) {
  std::vector<YamlNode> fields;
  if (!entry.is_map()) {
    fields = entry.tuple(3, 3, "[provider, customer, -1] or [peer, peer, 0]");
  } else if (const YamlNode* peers = entry.find("peers")) {
    allow_only_keys(entry, kPeeringKeys);
    fields = peers->tuple(2, 2, "two AS numbers");
    fields.push_back({.kind = YamlNode::Kind::kScalar, .text = "0"});
  } else {
    allow_only_keys(entry, kRelationshipKeys);
    fields = {entry.member("provider"),
              entry.member("customer"),
              {.kind = YamlNode::Kind::kScalar, .text = "-1"}};
  }
  const std::string& second = fields[1].scalar();
  const std::string& kind = fields[2].scalar();
  Relationship pair = fields[0].parse(
      [&](const std::string& first) { return parse_relationship(first, second, kind); });
  pair.line = entry.place.line;
  return pair;
}

AsRelationships read_stated_relationships(const YamlNode& value, const Reading& reading) {
  if (!value.is_list()) {
    const NamedFile file = reading.read_file(value);
    return read_caida(file.text, file.path);
  }
  std::vector<Relationship> pairs;
  value.for_each_entry(
      [&pairs](const YamlNode& entry) { pairs.push_back(read_listed_relationship(entry)); });
  if (pairs.empty()) {
    value.fail("must not be empty");
  }
  return {std::move(pairs), *value.place.source};
}

bool has_own_as_routers(const YamlNode& root, const Scenario& scenario) {
  bool found = std::ranges::any_of(scenario.nodes, is_as_router);
  for_each_in(root, "nodes", [&found](const YamlNode& entry) {
    const YamlNode* host = entry.find("host");
    found = found || (entry.find("as") != nullptr && (host == nullptr || !read_flag(*host)));
  });
  return found;
}

std::vector<ConfigText> read_stated_configs(const YamlNode& value, RoutingDraft& draft) {
  if (!value.is_map()) {
    draft.config_options.folder = draft.reading.path_named(value);
    try {
      return read_config_folder(draft.config_options.folder);
    } catch (const InputError& error) {
      value.fail(error.what());
    }
  }
  std::vector<ConfigText> texts;
  std::set<std::string_view> names;
  for (const YamlNode& member : value.members()) {
    if (!names.insert(member.key).second) {
      refuse_duplicate_key(member);
    }
    texts.push_back({member.key, read_config_lines(member)});
  }
  if (texts.empty()) {
    value.fail("must not be empty");
  }
  draft.config_options.folder = *value.place.source;
  return texts;
}

void make_configured_network(const YamlNode& value, const LinkSpec& link_defaults,
                             RoutingDraft& draft) {
  Scenario& scenario = draft.reading.scenario;
  draft.config_options.skips_unsupported = draft.options.skips_unsupported;
  draft.source.configs = read_stated_configs(value, draft);
  ConfiguredNetwork network = build_configured_network(draft.source.configs, draft.config_options);
  for (std::size_t node = 0; node < network.names.size(); ++node) {
    const RouterConfig& router = *network.routers[node];
    scenario.nodes.push_back({.name = network.names[node], .as_number = router.as_number});
    draft.routers.push_back(std::make_shared<RouterConfig>(router));
  }
  for (const ConfiguredLink& made : network.links) {
    LinkSpec& link = scenario.links.emplace_back(link_defaults);
    link.a = made.a;
    link.b = made.b;
    link.properties.rate = made.bandwidth.value_or(link.properties.rate);
  }
  draft.configured_drafts = std::move(network.drafts);
  std::ranges::move(network.warnings, std::back_inserter(draft.reading.warnings));
}

}  // namespace

constexpr ValueKind kRelationshipsKind{"relationships",
                                       R"("type": ["string", "array"], "minItems": 1, "items": @)",
                                       {&kRelationshipKind}};
constexpr ValueKind kConfigsKind{
    "configs",
    R"("type": ["string", "object"], "minProperties": 1, "additionalProperties": @)",
    {&kConfigLinesKind}};

void make_bgp_network(const YamlNode& root, const LinkSpec& link_defaults, RoutingDraft& draft) {
  Scenario& scenario = draft.reading.scenario;
  const YamlNode& bgp = root.member("bgp");
  if (const YamlNode* configs = bgp.find("configs")) {
    if (!scenario.nodes.empty()) {
      configs->fail("make the network themselves, and do not go with a topology file");
    }
    make_configured_network(*configs, link_defaults, draft);
  } else if (const YamlNode* value = bgp.find("relationships")) {
    const AsRelationships& relationships =
        draft.source.relationships.emplace(read_stated_relationships(*value, draft.reading));
    if (has_own_as_routers(root, scenario)) {
      return;
    }
    if (!scenario.nodes.empty()) {
      value->fail("no router of the topology has an AS number");
    }
    Topology topology = as_topology(relationships, link_defaults);
    scenario.nodes = std::move(topology.nodes);
    scenario.links = std::move(topology.links);
  } else {
    return;
  }
  draft.source.link_defaults = link_defaults;
  draft.source.made_nodes = draft.reading.made_nodes = scenario.nodes.size();
  draft.source.made_links = draft.reading.made_links = scenario.links.size();
}

}  // namespace fedsim
