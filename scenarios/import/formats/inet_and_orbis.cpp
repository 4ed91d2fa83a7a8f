// Both start with a line of two numbers: Inet's counts, or Orbis's first link. The second line
// tells them apart.

#include <fmt/core.h>

#include <set>

#include "scenarios/import/formats/formats.hpp"
#include "scenarios/import/syntax/table_rows.hpp"

namespace fedsim {
namespace {

bool next_line_has_numbers(WordLines& lines, std::size_t count) {
  return lines.next() && lines.words().size() == count && lines.all_numbers();
}

}  // namespace

bool starts_like_inet(std::string_view text) {
  WordLines lines(text);
  return next_line_has_numbers(lines, 2) && next_line_has_numbers(lines, 3);
}

TopologyDraft read_inet(const TopologyFile& file) {
  TableRows rows(file);
  rows.next();
  const std::uint32_t nodes = rows.whole_number(0, "the number of nodes");
  const std::uint32_t links = rows.whole_number(1, "the number of links");
  TopologyDraft draft;
  draft.assume("Inet's link weights are lengths in km.");
  for (std::uint32_t i = 0; i < nodes; ++i) {
    rows.require_next(fmt::format("node {} of {}", i + 1, nodes));
    rows.expect(rows.size() == 3, "a node: 'id x y'");
    draft.nodes.push_back({rows.node_number(0),
                           rows.line(),
                           {.position = Position{rows.number(1, "x"), rows.number(2, "y")}}});
  }
  for (std::uint32_t i = 0; i < links; ++i) {
    rows.require_next(fmt::format("link {} of {}", i + 1, links));
    rows.expect(rows.size() == 3, "a link: 'from to weight'");
    draft.links.push_back({.ends = {rows.node_number(0), rows.node_number(1), rows.line()},
                           .length_km = rows.number(2, "a weight")});
  }
  rows.expect_end(fmt::format("its {} nodes and {} links", nodes, links));
  return draft;
}

bool starts_like_orbis(std::string_view text) {
  WordLines lines(text);
  return next_line_has_numbers(lines, 2);
}

TopologyDraft read_orbis(const TopologyFile& file) {
  TopologyDraft draft;
  std::set<std::uint32_t> nodes;
  for (TableRows rows(file); rows.next();) {
    rows.expect(rows.size() == 2, "a link: 'from to'");
    nodes.insert({rows.whole_number(0, "a node"), rows.whole_number(1, "a node")});
    draft.links.push_back({.ends = {rows.node_number(0), rows.node_number(1), rows.line()}});
  }
  for (const std::uint32_t node : nodes) {
    draft.nodes.push_back({std::to_string(node)});
  }
  return draft;
}

}  // namespace fedsim
