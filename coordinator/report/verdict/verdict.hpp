#pragma once

#include <cstdint>
#include <string>
#include <utility>
#include <vector>

#include "coordinator/results/compare/accuracy_verdict.hpp"
#include "coordinator/store/result_json.hpp"

namespace fedsim {

/// In rising order of concern.
enum class Concern : std::uint8_t { kNote, kGood, kCaution, kBad };

/// What a report says in words, before any picture.
class PageVerdict {
 public:
  void lead_with(Concern concern, std::string headline);
  /// The answer leads, and its reasons are findings.
  void lead_with(const AccuracyVerdict& accuracy);
  /// What to do next, which ends the headline.
  void advise(std::string next_step) { next_step_ = std::move(next_step); }
  void add(Concern concern, std::string text);
  /// A finding that the headline must not be read without. `brief` is added to the headline.
  void qualify(Concern concern, const std::string& brief, std::string text);

  /// The Verdict of page/types.js, with the gravest findings first.
  [[nodiscard]] Json json() const;

 private:
  Concern concern_ = Concern::kNote;
  std::string headline_;
  std::string next_step_;
  std::vector<std::pair<Concern, std::string>> findings_;
};

// These take the page's data. A comparison's `trial` is null if its runs are not in the folder.
[[nodiscard]] PageVerdict judge_single_run(const Json& run);
[[nodiscard]] PageVerdict judge_comparison(const Json& comparison, const Json& trial);
[[nodiscard]] PageVerdict judge_tuning(const Json& tuning);
[[nodiscard]] PageVerdict judge_sweep(const Json& sweep);

/// Adds what a run's own files say against it, whatever it is compared with.
void add_run_caveats(const Json& run, PageVerdict& verdict);
/// The part of those that compare.json alone can tell. `whose` may name the run.
void add_unconverged_caveat(const Json& run, std::string_view whose, PageVerdict& verdict);

}  // namespace fedsim
