#include "scenarios/load/routing/routing_source.hpp"

#include <fmt/core.h>
#include <algorithm>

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

}  // namespace

std::string stated_text(const YamlNode& member, std::string_view indent) {
  if (!member.is_list() || member.children.empty()) {
    return " " + one_line_yaml(member);
  }
  std::string text;
  member.for_each_entry([&](const YamlNode& entry) {
    text += fmt::format("\n{}  - {}", indent, one_line_yaml(entry));
  });
  return text;
}

void write_relationship_list(std::span<const Relationship> pairs, const YamlMember& member) {
  YamlOutput& out = member.below() << "  # [provider, customer, -1] or [peer, peer, 0]";
  for (const Relationship& pair : pairs) {
    (out << "\n    - ").tuple(pair.first, pair.second, pair.are_peers ? "0" : "-1");
  }
}

void write_relationships(std::span<const Relationship> pairs, std::ostream& stream) {
  YamlOutput out(stream);
  OpenMap bgp{out << "  "};
  write_relationship_list(pairs, {bgp, "relationships"});
  (out << "\n").flush();
}

void write_config_texts(std::span<const ConfigText> configs, const YamlMember& member) {
  YamlOutput& out = member.below();
  for (const ConfigText& config : configs) {
    out << "\n    " << AnyText{config.name} << (config.text.empty() ? ": []" : ":");
    // A list of quoted lines can hold any text.
    for (std::string_view rest = config.text; !rest.empty();) {
      const std::string_view line = rest.substr(0, rest.find('\n'));
      rest.remove_prefix(std::min(line.size() + 1, rest.size()));
      out << "\n      - " << AnyText{line};
    }
  }
}

}  // namespace fedsim
