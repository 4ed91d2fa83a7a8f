#pragma once

#include <filesystem>
#include <string>

#include "coordinator/partition/base/partition.hpp"
#include "scenarios/model/scenario.hpp"

namespace fedsim {

/// The text of an assignment file: JSON with `format`, `domain_names`, and `assignment`, which
/// maps each node's name to its domain's.
[[nodiscard]] std::string format_assignment(const Scenario& scenario, const Partition& partition);

/// Writes an assignment file, whole or not at all.
void save_assignment(const std::filesystem::path& file, const Scenario& scenario,
                     const Partition& partition);

/// Reads an assignment file, or any JSON with an `assignment` of nodes to domain names or numbers.
/// Throws InputError unless it names every node of the scenario once, and no other.
[[nodiscard]] Partition read_assignment(const std::filesystem::path& file,
                                        const Scenario& scenario);

}  // namespace fedsim
