#pragma once

#include <filesystem>
#include <optional>
#include <string>
#include <vector>

#include "coordinator/runtime/plan/run_options.hpp"
#include "coordinator/wording/messages.hpp"
#include "domain_sim/addons/foreign/foreign_setup.hpp"
#include "domain_sim/slice/slice.hpp"
#include "scenarios/model/scenario.hpp"

namespace fedsim {

/// Where a program is. A name without a slash is looked for beside fedsim, and then in PATH; an
/// empty one is the ns-3 program. Throws InputError, and starts nothing.
[[nodiscard]] std::filesystem::path find_program(const std::string& program);
/// The same, with the domain's name in the error.
[[nodiscard]] std::filesystem::path find_program(const ForeignDomainSpec& domain);

/// The file that an interpreter would run: the first argument after any short options.
[[nodiscard]] std::optional<std::string> script_of(const ForeignDomainSpec& domain);

/// Throws InputError if the scenario's foreign domains cannot run in a parallel mode.
void require_foreign_support(const Scenario& scenario, Mode mode, bool has_checkpoints);

/// By DomainId; null for those that fedsim runs. Throws InputError if the partition lacks one.
[[nodiscard]] std::vector<const ForeignDomainSpec*> match_foreign_domains(
    const Scenario& scenario, const Partition& partition);

/// What runs a domain in the federated mode.
[[nodiscard]] std::string simulator_of(const Scenario& scenario, const std::string& domain);

/// For commands with exact runs, which cannot use another simulator.
void warn_of_differing_models(const Scenario& scenario);

/// Shows the commands that a run would start, and warns of missing programs.
void describe_foreign_programs(const Scenario& scenario, const Messages& messages);

[[nodiscard]] ForeignSetup make_foreign_setup(const Scenario& scenario,
                                              const ForeignDomainSpec& domain, const Slice& slice,
                                              const RunOptions& options);

}  // namespace fedsim
