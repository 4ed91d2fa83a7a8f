#pragma once

#include <filesystem>
#include <map>
#include <string>

#include "coordinator/runtime/plan/run_options.hpp"
#include "coordinator/store/result_json.hpp"

namespace fedsim {

/// By their names on the command line, as run.json has them.
[[nodiscard]] Json options_json(const RunPlan& plan);
/// The command that gives the same results, in the result folder.
[[nodiscard]] std::string repeat_command(const Json& options);

/// The options that results depend on, by their names on the command line: of a plan, and as a
/// run.json has them.
[[nodiscard]] std::map<std::string, std::string> decisive_options(const RunPlan& plan);
[[nodiscard]] std::map<std::string, std::string> read_decisive_options(
    const std::filesystem::path& run_file);

}  // namespace fedsim
