#include <fmt/core.h>

#include <algorithm>

#include "scenarios/import/formats/formats.hpp"
#include "scenarios/import/syntax/table_rows.hpp"
#include "scenarios/import/syntax/words.hpp"

namespace fedsim {
namespace {

constexpr std::string_view kBriteMarks = "():,";

/// Moves to a heading such as `Nodes: ( 100 )`, and returns its count.
std::uint32_t read_brite_heading(TableRows& rows, std::string_view name) {
  const std::string form = fmt::format("'{}: ( count )'", name);
  do {
    rows.require_next(form);
  } while (equal_ignoring_case(rows.word(0), "Model"));
  rows.expect(rows.size() >= 5 && equal_ignoring_case(rows.word(0), name), form);
  return rows.whole_number(3, "the count");
}

void read_brite_nodes(TableRows& rows, TopologyDraft& draft) {
  const std::uint32_t count = read_brite_heading(rows, "Nodes");
  bool counts_from_zero = false;
  std::vector<std::size_t> in_an_as;
  for (std::uint32_t i = 0; i < count; ++i) {
    rows.require_next(fmt::format("node {} of {}", i + 1, count));
    rows.expect(rows.size() >= 7, "a node: 'id x y indegree outdegree AS type'");
    DraftNode node{rows.node_number(0), rows.line()};
    node.spec.position = Position{rows.number(1, "x"), rows.number(2, "y")};
    // Where every node is an AS by itself, the numbers would only make a domain of each.
    if (rows.word(5) != "-1" && !lower_case(rows.word(6)).starts_with("as_")) {
      node.spec.as_number = rows.whole_number(5, "an AS");
      counts_from_zero = counts_from_zero || node.spec.as_number == 0;
      in_an_as.push_back(i);
    }
    draft.nodes.push_back(std::move(node));
  }
  if (counts_from_zero) {
    for (const std::size_t node : in_an_as) {
      ++draft.nodes[node].spec.as_number;
    }
    draft.assume("AS numbers are the file's plus 1, since there is no AS 0.");
  }
}

void read_brite_edges(TableRows& rows, TopologyDraft& draft) {
  const std::uint32_t count = read_brite_heading(rows, "Edges");
  for (std::uint32_t i = 0; i < count; ++i) {
    rows.require_next(fmt::format("edge {} of {}", i + 1, count));
    rows.expect(rows.size() >= 9, "an edge: 'id from to length delay bandwidth AS AS type'");
    DraftLink link{.ends = {rows.node_number(1), rows.node_number(2), rows.line()},
                   .directed = rows.words().back() == "D",
                   .rate = BitRate{1e6 * rows.number(5, "a bandwidth")}};
    // Edges between ASes may have -1 for a delay.
    if (const double delay = rows.number(4, "a delay"); delay != -1) {
      link.delay_seconds = delay / 1000;
    } else {
      link.length_km = rows.number(3, "a length");
    }
    draft.links.push_back(std::move(link));
  }
  rows.expect_end(fmt::format("its {} edges", count));
}

}  // namespace

bool starts_like_brite(std::string_view text) {
  WordLines lines(text, kBriteMarks);
  return lines.next() && lines.words().size() >= 5 &&
         equal_ignoring_case(lines.words()[0], "Topology") && lines.words()[2] == "(" &&
         equal_ignoring_case(lines.words()[4], "Nodes");
}

TopologyDraft read_brite(const TopologyFile& file) {
  TableRows rows(file, kBriteMarks);
  rows.next();
  TopologyDraft draft;
  draft.assume("Bandwidths are in Mbit/s and delays in milliseconds.");
  read_brite_nodes(rows, draft);
  read_brite_edges(rows, draft);
  return draft;
}

}  // namespace fedsim
