#pragma once

#include <filesystem>
#include <vector>

#include "coordinator/store/result_folder.hpp"
#include "domain_sim/kernel/counts/captures.hpp"
#include "scenarios/model/scenario.hpp"

namespace fedsim {

/// Adds a pcap file for each link with `pcap`, and the flow records of those with `netflow`.
/// Returns the names of the pcap files that reached their limit.
std::vector<std::filesystem::path> write_captures(const Scenario& scenario,
                                                  const Captures& captures, ResultFolder& folder,
                                                  const std::filesystem::path& subfolder);

}  // namespace fedsim
