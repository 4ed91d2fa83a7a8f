#pragma once

#include <string>

#include "coordinator/experiment/options/shared_options.hpp"

namespace fedsim {

/// `usual` describes the default.
[[nodiscard]] CommandOption baseline_option(const std::string& usual);

/// The exact run that `--baseline` asks for, beside the `request` that it is to judge.
[[nodiscard]] RunRequest read_baseline_request(const Arguments& arguments, RunRequest request,
                                               Mode usual);

/// For a sample: a network that takes several machines may not fit in this process.
[[nodiscard]] inline Mode usual_sample_baseline(const RunRequest& request) {
  return request.options.cluster ? Mode::kConservative : Mode::kSequential;
}
inline constexpr const char* kUsualSampleBaseline = "sequential; conservative on several machines";

/// Throws the InputError that the baseline would, so that no other run is made in vain.
void check_baseline(const Scenario& scenario, const RunRequest& baseline);

}  // namespace fedsim
