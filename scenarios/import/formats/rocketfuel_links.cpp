// Rocketfuel's weights.intra and latencies.intra: `from to value`, once for each direction. The
// two look alike, so only the file's name says what the values are.

#include <fmt/core.h>

#include <algorithm>
#include <map>
#include <set>
#include <system_error>

#include "common/files/read_text.hpp"
#include "scenarios/import/formats/formats.hpp"
#include "scenarios/import/syntax/table_rows.hpp"
#include "scenarios/import/syntax/words.hpp"

namespace fedsim {
namespace {

constexpr std::string_view kRocketfuelWeights = "weights";
constexpr std::string_view kRocketfuelLatencies = "latencies";

std::vector<DraftLink> read_rocketfuel_values(const TopologyFile& file, bool are_weights) {
  std::vector<DraftLink> links;
  for (TableRows rows(file); rows.next();) {
    rows.expect(rows.size() == 3, "a link: 'from to value'");
    DraftLink link{.ends = {std::string(rows.word(0)), std::string(rows.word(1)), rows.line()},
                   .directed = true};
    const double value = rows.number(2, are_weights ? "a weight" : "a latency");
    rows.expect(value >= 0, "a value that is not negative");
    (are_weights ? link.weight : link.delay_seconds) = are_weights ? value : value / 1000;
    links.push_back(std::move(link));
  }
  return links;
}

void add_rocketfuel_companion(TopologyDraft& draft, const std::filesystem::path& path,
                              bool has_weights) {
  const std::string text = read_text(path);
  std::map<std::pair<std::string, std::string>, DraftLink> others;
  for (const DraftLink& link : read_rocketfuel_values({path, text}, has_weights)) {
    others[{link.ends.from, link.ends.to}] = link;
  }
  std::size_t found = 0;
  for (DraftLink& link : draft.links) {
    if (const auto other = others.find({link.ends.from, link.ends.to}); other != others.end()) {
      const auto value = has_weights ? &DraftLink::weight : &DraftLink::delay_seconds;
      link.*value = other->second.*value;
      ++found;
    }
  }
  draft.assume(fmt::format("{} for {} of {} lines come from {}.",
                           has_weights ? "Weights" : "Latencies", found, draft.links.size(),
                           cite(path.filename().string())));
}

}  // namespace

bool starts_like_rocketfuel_links(std::string_view text) {
  WordLines lines(text);
  const auto is_name = [](std::string_view word) {
    return word.find_first_of(":[{\"'") == std::string_view::npos && !word.starts_with('-') &&
           !word.starts_with('?') && !word.starts_with('%');
  };
  return lines.next() && lines.words().size() == 3 && std::ranges::all_of(lines.words(), is_name) &&
         as_number(lines.words()[2]);
}

TopologyDraft read_rocketfuel_links(const TopologyFile& file) {
  std::string name = file.path.filename().string();
  const bool are_weights = name.find(kRocketfuelWeights) != std::string::npos;
  TopologyDraft draft{.links = read_rocketfuel_values(file, are_weights)};
  draft.assume(are_weights ? "The values are routing weights, going by the file's name."
                           : "The values are latencies in milliseconds.");
  std::set<std::string_view> known;
  for (const DraftLink& link : draft.links) {
    for (const std::string* id : {&link.ends.from, &link.ends.to}) {
      if (known.insert(*id).second) {
        draft.nodes.push_back({*id, link.ends.line});
      }
    }
  }
  const std::string_view own = are_weights ? kRocketfuelWeights : kRocketfuelLatencies;
  if (const std::size_t at = name.find(own); at != std::string::npos) {
    name.replace(at, own.size(), are_weights ? kRocketfuelLatencies : kRocketfuelWeights);
    const std::filesystem::path companion = file.path.parent_path() / name;
    if (std::error_code unreadable; std::filesystem::is_regular_file(companion, unreadable)) {
      add_rocketfuel_companion(draft, companion, !are_weights);
    }
  }
  return draft;
}

}  // namespace fedsim
