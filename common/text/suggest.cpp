#include "common/text/suggest.hpp"

#include <algorithm>
#include <numeric>
#include <vector>

#include "common/text/printable.hpp"
#include "common/text/strings.hpp"

namespace fedsim {
namespace {

constexpr std::size_t kLongestSuggestedWord = 64;

/// Insertions, deletions, replacements and swaps of neighbours that turn one word into the other.
std::size_t typing_distance(std::string_view a, std::string_view b) {
  std::vector<std::size_t> older(b.size() + 1);
  std::vector<std::size_t> previous(b.size() + 1);
  std::vector<std::size_t> row(b.size() + 1);
  std::iota(row.begin(), row.end(), 0);
  for (std::size_t i = 1; i <= a.size(); ++i) {
    older.swap(previous);
    previous.swap(row);
    row[0] = i;
    for (std::size_t j = 1; j <= b.size(); ++j) {
      const std::size_t replaced = previous[j - 1] + (a[i - 1] == b[j - 1] ? 0 : 1);
      row[j] = std::min({replaced, previous[j] + 1, row[j - 1] + 1});
      if (i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1]) {
        row[j] = std::min(row[j], older[j - 2] + 1);
      }
    }
  }
  return row.back();
}

}  // namespace

std::string did_you_mean(std::string_view word, std::span<const std::string_view> known) {
  if (word.size() > kLongestSuggestedWord) {
    return "";
  }
  const std::string typed = lower_case(word);
  std::size_t to_beat = (word.size() + 2) / 3 + 1;
  std::string_view nearest;
  for (const std::string_view candidate : known) {
    const auto [shorter, longer] = std::minmax({word.size(), candidate.size()});
    if (longer - shorter >= to_beat) {
      continue;
    }
    const std::size_t distance = typing_distance(typed, lower_case(candidate));
    if (distance < to_beat && distance < longer) {
      to_beat = distance;
      nearest = candidate;
    }
  }
  return nearest.empty() ? "" : "; did you mean '" + printable(nearest) + "'?";
}

}  // namespace fedsim
