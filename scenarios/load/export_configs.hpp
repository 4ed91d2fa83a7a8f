#pragma once

#include <cstddef>
#include <filesystem>

#include "scenarios/model/scenario.hpp"

namespace fedsim {

struct ExportedConfigs {
  std::size_t routers = 0;
  std::size_t renamed = 0;  // Their names would not do for a folder or a host.
};

/// Writes NAME/frr.conf for each node of a scenario with BGP, as it is at time zero. The folder
/// must be new or empty, and appears whole or not at all. Throws InputError or RunError.
ExportedConfigs export_configs(const Scenario& scenario, const std::filesystem::path& folder);

}  // namespace fedsim
