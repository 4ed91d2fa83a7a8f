#include "coordinator/report/verdict/verdict.hpp"

#include <algorithm>
#include <array>

#include "common/ids.hpp"

namespace fedsim {

void PageVerdict::lead_with(Concern concern, std::string headline) {
  concern_ = std::max(concern_, concern);
  headline_ = std::move(headline) + headline_;
}

void PageVerdict::lead_with(const AccuracyVerdict& accuracy) {
  lead_with(accuracy.is_close ? Concern::kGood : Concern::kBad, accuracy.answer);
  for (const std::string& reason : accuracy.reasons) {
    add(Concern::kBad, reason);
  }
  advise(accuracy.next_step);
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
  return {{"concern", kNames[index(concern_)]},
          {"headline", next_step_.empty() ? headline_ : headline_ + " " + next_step_},
          {"findings", findings}};
}

}  // namespace fedsim
