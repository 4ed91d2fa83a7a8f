#include "scenarios/load/routing/routing_source.hpp"

#include <fmt/core.h>
#include <algorithm>
#include <ostream>

#include "scenarios/load/yaml/yaml_line.hpp"

namespace fedsim {
namespace {

std::string one_line_yaml(const YamlNode& node) {
  if (node.is_null() || node.is_scalar()) {
    return node.is_null() ? "null" : yaml_scalar(node.text);
  }
  std::string text;
  const auto append = [&text](const YamlNode& child) {
    text += text.empty() ? "" : ", ";
    text += child.key.empty() ? "" : yaml_scalar(child.key) + ": ";
    text += one_line_yaml(child);
  };
  if (node.is_map()) {
    std::ranges::for_each(node.children, append);
    return "{" + text + "}";
  }
  node.for_each_entry(append);
  return "[" + text + "]";
}

/// As a list of quoted lines, which can hold any text.
void write_config_text(const ConfigText& config, std::ostream& out) {
  out << "    " << yaml_scalar(config.name) << (config.text.empty() ? ": []\n" : ":\n");
  for (std::string_view rest = config.text; !rest.empty();) {
    const std::string_view line = rest.substr(0, rest.find('\n'));
    rest.remove_prefix(std::min(line.size() + 1, rest.size()));
    out << "      - " << yaml_scalar(line) << '\n';
  }
}

}  // namespace

std::string member_text(const YamlNode& member, std::string_view indent) {
  std::string text = fmt::format("{}{}:", indent, member.key);
  if (!member.is_list() || member.children.empty()) {
    return text + " " + one_line_yaml(member) + "\n";
  }
  text += '\n';
  member.for_each_entry([&](const YamlNode& entry) {
    text += fmt::format("{}  - {}\n", indent, one_line_yaml(entry));
  });
  return text;
}

void write_relationships(std::span<const Relationship> pairs, std::ostream& out) {
  out << "  relationships:  # [provider, customer, -1] or [peer, peer, 0]\n";
  for (const Relationship& pair : pairs) {
    out << fmt::format("    - [{}, {}, {}]\n", pair.first, pair.second, pair.are_peers ? 0 : -1);
  }
}

void write_routing_keys(const RoutingSource& source, std::ostream& out) {
  out << source.other_keys;
  if (!source.bgp_keys.empty() || source.relationships || !source.configs.empty()) {
    out << "bgp:\n" << source.bgp_keys;
  }
  if (source.relationships) {
    write_relationships(source.relationships->pairs(), out);
  }
  if (!source.configs.empty()) {
    out << "  configs:\n";
    for (const ConfigText& config : source.configs) {
      write_config_text(config, out);
    }
  }
}

}  // namespace fedsim
