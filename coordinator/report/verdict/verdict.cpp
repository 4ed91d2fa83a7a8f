#include "coordinator/report/verdict/verdict.hpp"

#include <algorithm>
#include <array>

#include "common/ids.hpp"

namespace fedsim {

void PageVerdict::lead_with(Concern concern, std::string headline) {
  concern_ = std::max(concern_, concern);
  headline_ = std::move(headline) + headline_;
}

void PageVerdict::add(Concern concern, std::string text) {
  findings_.emplace_back(concern, std::move(text));
}

void PageVerdict::qualify(Concern concern, const std::string& brief, std::string text) {
  concern_ = std::max(concern_, concern);
  headline_ += " " + brief;
  add(concern, std::move(text));
}

Json PageVerdict::json() const {
  constexpr std::array<std::string_view, 4> kNames{"note", "good", "caution", "bad"};
  auto sorted = findings_;
  std::stable_sort(sorted.begin(), sorted.end(),
                   [](const auto& a, const auto& b) { return a.first > b.first; });
  Json findings = Json::array();
  for (const auto& [concern, text] : sorted) {
    findings.push_back({{"concern", kNames[index(concern)]}, {"text", text}});
  }
  return {{"concern", kNames[index(concern_)]}, {"headline", headline_}, {"findings", findings}};
}

}  // namespace fedsim
