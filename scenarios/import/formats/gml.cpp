#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <charconv>
#include <utility>

#include "common/text/encoding.hpp"
#include "scenarios/import/formats/attributed_graph.hpp"
#include "scenarios/import/formats/formats.hpp"
#include "scenarios/import/syntax/bracket_tree.hpp"
#include "scenarios/import/syntax/words.hpp"

namespace fedsim {
namespace {

/// The character that `&name;` stands for, or 0.
char32_t gml_entity(std::string_view name) {
  constexpr auto kNamed = std::to_array<std::pair<std::string_view, char32_t>>(
      {{"amp", '&'}, {"quot", '"'}, {"apos", '\''}, {"lt", '<'}, {"gt", '>'}});
  for (const auto& [known, character] : kNamed) {
    if (name == known) {
      return character;
    }
  }
  if (!name.starts_with('#')) {
    return 0;
  }
  const bool hex = name.starts_with("#x");
  std::uint32_t code = 0;
  const char* end =
      std::from_chars(name.begin() + (hex ? 2 : 1), name.end(), code, hex ? 16 : 10).ptr;
  const bool is_character = code < 0xD800 || (code > 0xDFFF && code <= 0x10FFFF);
  return end == name.end() && is_character ? code : 0;
}

std::string decode_gml_entities(std::string_view text) {
  constexpr std::size_t kLongestEntity = 12;
  std::string decoded;
  while (!text.empty()) {
    const std::size_t length =
        text.front() == '&' ? text.substr(0, kLongestEntity).find(';') + 1 : 0;
    const char32_t character = length > 0 ? gml_entity(text.substr(1, length - 2)) : 0;
    if (character != 0) {
      append_utf8(decoded, character);
    } else {
      decoded += text.front();
    }
    text.remove_prefix(character != 0 ? length : 1);
  }
  return decoded;
}

/// Values in the drawing lists of yEd and Gephi get longer names, such as `graphicsx`.
GraphAttributes gml_attributes(const BracketEntry& list) {
  GraphAttributes attributes;
  for (const BracketEntry& entry : list.entries) {
    attributes.add(entry.key, decode_gml_entities(entry.value), entry.line);
    if (entry.has_key("graphics") || entry.has_key("labelgraphics")) {
      for (const BracketEntry& inner : entry.entries) {
        attributes.add(std::string(entry.key).append(inner.key), decode_gml_entities(inner.value),
                       inner.line);
      }
    }
  }
  return attributes;
}

const BracketEntry& only_gml_graph(const BracketEntry& root, const TopologyFile& file) {
  const BracketEntry* graph = nullptr;
  for (const BracketEntry& entry : root.entries) {
    if (graph != nullptr && entry.is_list) {
      file.fail(entry.line, fmt::format("{} comes after the end of the graph", cite(entry.key)));
    }
    graph = entry.is_list ? &entry : graph;
  }
  return graph != nullptr ? *graph : root;
}

}  // namespace

bool starts_like_gml(std::string_view text) {
  return equal_ignoring_case(first_list_key(text).value_or(""), "graph");
}

TopologyDraft read_gml(const TopologyFile& file) {
  const BracketEntry root = parse_brackets(file);
  const BracketEntry& list = only_gml_graph(root, file);
  const GraphAttributes of_graph = gml_attributes(list);
  const bool directed = of_graph.text({"directed"}) == "1";
  AttributedGraph graph(file, of_graph);
  for (const BracketEntry& entry : list.entries) {
    const GraphAttributes attributes = gml_attributes(entry);
    const auto required = [&](std::string_view name) {
      if (attributes.find({name}) == nullptr) {
        file.fail(entry.line, fmt::format("the {} has no '{}'", entry.key, name));
      }
      return attributes.text({name});
    };
    if (entry.has_key("edge")) {
      graph.add_edge({required("source"), required("target"), entry.line}, directed, attributes);
    } else if (entry.has_key("node") && attributes.text({"isgroup"}) == "1") {
      graph.add_group(required("id"), attributes);
    } else if (entry.has_key("node")) {
      graph.add_node(required("id"), entry.line, attributes, attributes.text({"gid"}));
    }
  }
  return std::move(graph).finish();
}

}  // namespace fedsim
