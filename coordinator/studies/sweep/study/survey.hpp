#pragma once

#include <cstdint>

#include "coordinator/studies/sweep/study/study.hpp"
#include "coordinator/studies/sweep/trial/metrics.hpp"

namespace fedsim {

/// What the check of all values has shown.
struct StudySurvey {
  SweepPoint reference;
  LoadedScenario input;  // At that point.
  MetricScope scope;
  bool lacks_jitter = false;
  std::uint64_t checksum = 0;
  ScriptChecksums scripts;
};

/// Throws InputError, like check_values.
[[nodiscard]] StudySurvey survey_study(const Study& study);

}  // namespace fedsim
