#include "scenarios/import/draft/node_names.hpp"

#include <fmt/core.h>

#include <unordered_map>

#include "scenarios/import/syntax/words.hpp"

namespace fedsim {
namespace {

/// Drawn labels have line breaks and padding; a name has single spaces between words.
std::string tidy_label(std::string_view label) {
  std::string tidy;
  bool after_gap = false;
  for (const char c : label) {
    const bool is_gap = static_cast<unsigned char>(c) <= ' ' || c == '\x7f';
    if (!is_gap) {
      tidy.append(after_gap && !tidy.empty() ? 1 : 0, ' ').push_back(c);
    }
    after_gap = is_gap;
  }
  return tidy;
}

}  // namespace

void name_nodes(TopologyDraft& draft) {
  std::unordered_map<std::string, std::size_t> uses;
  for (DraftNode& node : draft.nodes) {
    node.spec.name = tidy_label(node.spec.name);
    if (node.spec.name.empty()) {
      node.spec.name = tidy_label(node.id);
    }
    node.spec.domain = tidy_label(node.spec.domain);
    ++uses[node.spec.name];
  }
  std::size_t renamed = 0;
  std::string example;
  for (DraftNode& node : draft.nodes) {
    std::string& name = node.spec.name;
    if (name.empty() || uses[name] > 1) {
      do {
        name += "_" + tidy_label(node.id);
      } while (!uses.emplace(name, 1).second);
      example = renamed++ == 0 ? name : example;
    }
  }
  if (renamed > 0) {
    draft.assume(fmt::format("{} nodes share labels, and have their ids added, as in {}.", renamed,
                             cite(example)));
  }
}

}  // namespace fedsim
