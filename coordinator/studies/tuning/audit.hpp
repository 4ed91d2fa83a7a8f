#pragma once

#include <functional>
#include <string>
#include <vector>

#include "coordinator/results/compare/accuracy_verdict.hpp"
#include "coordinator/studies/sampling/exact_sample.hpp"

namespace fedsim {

struct Audit {
  SamplePlan sample;
  Mode baseline_mode = Mode::kSequential;
  ErrorEstimates errors;
  ErrorEstimates chaos_floor;
  ErrorEstimates noise_floor;
  AccuracyChecks checks;
  JudgedRun judged;
  double wall_s = 0;
};

/// Estimates the error of a federated run that has ended with this `result`. It replays stretches
/// both exactly and by the run's plan, or else the whole run exactly.
[[nodiscard]] Audit audit_run(const Scenario& scenario, const Routes& routes,
                              const RunPlan& federated, const RunPlan& exact,
                              const StoredRun& result, std::size_t stretches,
                              const std::function<void(const std::string&)>& say);

/// The errors per flow, beside their floors.
[[nodiscard]] std::vector<std::string> audit_table(const Audit& audit);
/// The verdict, and the largest error per flow.
[[nodiscard]] std::vector<std::string> audit_conclusion(const Audit& audit);
/// The `audit` of run.json.
[[nodiscard]] Json audit_json(const Audit& audit);

}  // namespace fedsim
