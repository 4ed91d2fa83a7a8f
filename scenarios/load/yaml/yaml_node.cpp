#include "scenarios/load/yaml/yaml_node.hpp"

#include <fmt/core.h>
#include <algorithm>

#include "common/text/printable.hpp"
#include "scenarios/load/yaml/one_line_entries.hpp"
#include "scenarios/load/yaml/packed_entries.hpp"

namespace fedsim {
namespace {

[[noreturn]] void refuse_node_kind(const YamlNode& node, std::string_view expected) {
  const std::string found = node.is_scalar() ? "'" + printable(node.text) + "'"
                            : node.is_list() ? "a list"
                            : node.is_map()  ? "keys and values"
                                             : "nothing";
  node.fail(fmt::format("expected {}, but found {}", expected, found));
}

}  // namespace

const YamlNode* YamlNode::find(std::string_view name) const {
  const auto found = std::ranges::find(children, name, &YamlNode::key);
  return found == children.end() ? nullptr : &*found;
}

const YamlNode& YamlNode::member_or_self(std::string_view name) const {
  const YamlNode* found = find(name);
  return found != nullptr ? *found : *this;
}

const YamlNode& YamlNode::member(std::string_view name) const {
  const auto found = std::ranges::find(members(), name, &YamlNode::key);
  if (found == children.end()) {
    fail(fmt::format("'{}' is missing", name));
  }
  return *found;
}

const std::string& YamlNode::scalar() const {
  if (!is_scalar()) {
    refuse_node_kind(*this, "a single value");
  }
  return text;
}

const std::vector<YamlNode>& YamlNode::members() const {
  if (!is_map()) {
    refuse_node_kind(*this, "keys and values, as in {key: value}");
  }
  return children;
}

void YamlNode::for_each_entry(const std::function<void(YamlNode&)>& visit) const {
  if (!is_list()) {
    refuse_node_kind(*this, "a list");
  }
  for (const YamlNode& child : children) {
    if (child.kind == Kind::kOneLineEntries) {
      visit_one_line_entries(child, visit);
    } else if (child.kind == Kind::kPackedEntries) {
      visit_packed_entries(child, visit);
    } else {
      YamlNode entry = child;
      visit(entry);
    }
  }
}

std::vector<YamlNode> YamlNode::tuple(std::size_t fewest, std::size_t most,
                                      std::string_view shape) const {
  if (!is_list()) {
    refuse_node_kind(*this, shape);
  }
  std::vector<YamlNode> entries;
  entries.reserve(most);
  for_each_entry([this, &entries](YamlNode& entry) {
    entry.key = key;
    entries.push_back(std::move(entry));
  });
  if (entries.size() < fewest || entries.size() > most) {
    fail(fmt::format("expected {}, but found a list of {}", shape, entries.size()));
  }
  return entries;
}

void YamlNode::fail(const std::string& cause) const {
  place.fail(key.empty() ? cause : printable(key) + ": " + cause);
}

}  // namespace fedsim
