#pragma once

#include "coordinator/experiment/options/arguments.hpp"
#include "coordinator/runtime/plan/run_options.hpp"

namespace fedsim {

[[nodiscard]] OptionGroup cluster_options();
/// Gives the options their cluster, if one is asked for. The other worker options must be read.
void read_cluster_options(const Arguments& arguments, RunOptions& options);

}  // namespace fedsim
