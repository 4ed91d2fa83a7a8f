#pragma once

#include <functional>
#include <string>
#include <vector>

#include "coordinator/studies/sampling/exact_sample.hpp"

namespace fedsim {

struct Audit {
  SamplePlan sample;
  Mode baseline_mode = Mode::kSequential;
  ErrorEstimates errors;
  ErrorEstimates noise_floor;
  double wall_s = 0;
};

/// Estimates the error of a federated run that has ended with these `flows`. It replays stretches
/// both exactly and by the run's plan, or else the whole run exactly.
[[nodiscard]] Audit audit_run(const Scenario& scenario, const Routes& routes,
                              const RunPlan& federated, const RunPlan& exact,
                              std::span<const Delivery> flows, std::size_t stretches,
                              const std::function<void(const std::string&)>& say);

/// A table, and a last line with the conclusion.
[[nodiscard]] std::vector<std::string> audit_lines(const Audit& audit);
/// The `audit` of run.json.
[[nodiscard]] Json audit_json(const Audit& audit);

}  // namespace fedsim
