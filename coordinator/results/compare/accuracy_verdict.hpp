#pragma once

#include <optional>
#include <string>
#include <vector>

#include "coordinator/results/compare/accuracy_check.hpp"
#include "coordinator/store/result_json.hpp"

namespace fedsim {

/// What the advice depends on.
struct JudgedRun {
  std::string mode;
  bool has_radios = false;
  bool is_slower_than_exact = false;
};

/// Whether a run is close to the exact one, in the words of `compare`, the audit and the report.
struct AccuracyVerdict {
  bool is_close = true;
  std::string answer;                // It starts with yes or no.
  std::vector<std::string> reasons;  // One for each failed check, the gravest first.
  std::string next_step;
};

[[nodiscard]] AccuracyVerdict judge_accuracy(const AccuracyChecks& checks, const JudgedRun& run);
/// The answer, the indented reasons, and the next step.
[[nodiscard]] std::vector<std::string> verdict_lines(const AccuracyVerdict& verdict);

/// The `verdict` of compare.json and of an audit.
[[nodiscard]] Json accuracy_verdict_json(const AccuracyChecks& checks, const JudgedRun& run);
/// Its `checks`, and back. Reading is for a `read` of read_index_with.
[[nodiscard]] Json accuracy_checks_json(const AccuracyChecks& checks);
[[nodiscard]] AccuracyChecks read_accuracy_checks(const Json& stored);

}  // namespace fedsim
