#pragma once

#include <filesystem>
#include <vector>

#include "coordinator/partition/load/by_period.hpp"
#include "scenarios/model/scenario.hpp"

namespace fedsim {

/// The packets on each arc in an earlier result folder: from links.csv, and over time as
/// link_series.csv has them, if it is there. Throws InputError if they are of another network.
[[nodiscard]] std::vector<ByPeriod> read_earlier_packets(const std::filesystem::path& folder,
                                                         const Scenario& scenario);

}  // namespace fedsim
