// Rocketfuel's router maps (.cch). A line is one of:
//   id @place [+] [bb] (count) [&count] -> <neighbour> ... {-outside} ... =name[!] rN
//   -outside =name rN

#include <fmt/core.h>

#include <algorithm>

#include "scenarios/import/formats/formats.hpp"
#include "scenarios/import/syntax/table_rows.hpp"

namespace fedsim {
namespace {

void read_rocketfuel_router(const TableRows& rows, const TopologyFile& file, TopologyDraft& draft) {
  const auto& words = rows.words();
  const auto arrow = std::ranges::find(words, "->");
  const auto name =
      std::find_if(arrow, words.end(), [](std::string_view word) { return word.starts_with('='); });
  rows.expect(name != words.end(), "a router: 'id @place (count) -> <neighbour> ... =name'");
  const std::string id = rows.node_number(0);
  draft.nodes.push_back({id, rows.line()});
  for (auto word = arrow + 1; word != name; ++word) {
    if (word->starts_with('{')) {
      continue;
    }
    rows.expect(word->starts_with('<') && word->ends_with('>'), "neighbours such as <12> or {-34}");
    const std::uint32_t neighbour =
        file.whole_number(word->substr(1, word->size() - 2), rows.line(), "a neighbour");
    draft.links.push_back({.ends = {id, std::to_string(neighbour), rows.line()}, .directed = true});
  }
}

}  // namespace

bool starts_like_rocketfuel_map(std::string_view text) {
  WordLines lines(text);
  return lines.next() && lines.words().size() >= 3 && as_number(lines.words()[0]) &&
         (lines.words()[1].starts_with('@') || lines.words()[1].starts_with('='));
}

TopologyDraft read_rocketfuel_map(const TopologyFile& file) {
  TopologyDraft draft;
  std::size_t outside = 0;
  for (TableRows rows(file); rows.next();) {
    if (rows.word(0).starts_with('-')) {
      ++outside;
    } else {
      read_rocketfuel_router(rows, file, draft);
    }
  }
  if (outside > 0) {
    draft.assume(fmt::format("{} routers of other networks are left out.", outside));
  }
  return draft;
}

}  // namespace fedsim
