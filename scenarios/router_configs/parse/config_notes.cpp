#include "scenarios/router_configs/parse/config_notes.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <utility>

#include "common/errors/errors.hpp"
#include "common/text/printable.hpp"

namespace fedsim {
namespace {

constexpr std::size_t kMostLacksListed = 8;
constexpr std::size_t kMostConfigWarnings = 100;
constexpr std::size_t kMostSkippedKindsListed = 12;

}  // namespace

std::string ConfigPlace::text() const {
  return line > 0 ? fmt::format("{}:{}", file, line) : file;
}

void ConfigPlace::refuse(const std::string& cause) const {
  throw InputError(file, line, cause);
}

bool ConfigNotes::is_news(const ConfigPlace& place, const std::string& text) {
  return told_.insert(place.text() + text).second && !is_muted_;
}

void ConfigNotes::warn(const ConfigPlace& place, const std::string& text) {
  if (!is_news(place, text)) {
    return;
  }
  const auto [known, is_first] = warning_of_text_.try_emplace(text, warnings_.size());
  if (is_first) {
    warnings_.push_back({place.text() + ": " + text});
  } else {
    ++warnings_[known->second].repeats;
  }
}

void ConfigNotes::lack(const ConfigPlace& place, const std::string& text) {
  if (skips_unsupported_) {
    warn(place, text);
  } else if (is_news(place, text)) {
    lacks_.push_back(place.text() + ": " + text);
  }
}

void ConfigNotes::skip(std::string_view kind) {
  if (!is_muted_) {
    ++skipped_[std::string(kind)];
  }
}

void ConfigNotes::refuse_lacks() const {
  if (lacks_.empty()) {
    return;
  }
  std::string message = lacks_.front();
  for (std::size_t next = 1; next < std::min(lacks_.size(), kMostLacksListed); ++next) {
    message += "; " + lacks_[next];
  }
  if (lacks_.size() > kMostLacksListed) {
    message += fmt::format("; and {} more", lacks_.size() - kMostLacksListed);
  }
  throw InputError(message);
}

std::string ConfigNotes::summary_of_skipped() const {
  std::vector<std::pair<std::string, std::size_t>> kinds(skipped_.begin(), skipped_.end());
  std::ranges::stable_sort(kinds, std::greater{}, [](const auto& kind) { return kind.second; });
  std::size_t total = 0;
  std::string listed;
  for (std::size_t kind = 0; kind < kinds.size(); ++kind) {
    total += kinds[kind].second;
    if (kind < kMostSkippedKindsListed) {
      listed += fmt::format("{}{} ({})", kind > 0 ? ", " : "", printable(kinds[kind].first),
                            kinds[kind].second);
    }
  }
  return fmt::format("skipped {} configuration line{} with no bearing on IPv4 routes: {}{}", total,
                     total == 1 ? "" : "s", listed,
                     kinds.size() > kMostSkippedKindsListed ? ", ..." : "");
}

std::vector<std::string> ConfigNotes::warnings() const {
  std::vector<std::string> texts;
  for (const auto& [text, repeats] : warnings_) {
    if (texts.size() == kMostConfigWarnings) {
      texts.push_back(fmt::format("{} more warnings about the configurations are left out",
                                  warnings_.size() - kMostConfigWarnings));
      break;
    }
    texts.push_back(repeats == 0 ? text : fmt::format("{} ({} more like it)", text, repeats));
  }
  if (!skipped_.empty()) {
    texts.push_back(summary_of_skipped());
  }
  return texts;
}

}  // namespace fedsim
