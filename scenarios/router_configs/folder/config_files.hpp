#pragma once

#include <map>
#include <span>
#include <string>
#include <vector>

#include "scenarios/router_configs/parse/config_notes.hpp"
#include "scenarios/router_configs/parse/config_text.hpp"

namespace fedsim {

struct RouterConfigFiles {
  std::vector<const ConfigText*> configs;  // In the order in which they are read.
  const ConfigText* startup = nullptr;     // Kathara's shell script.
};

struct SortedConfigFiles {
  std::map<std::string, RouterConfigFiles> routers;  // By name.
  const ConfigText* lab = nullptr;                   // Kathara's lab.conf.
};

/// Finds the router of each file by its path. Throws InputError.
[[nodiscard]] SortedConfigFiles sort_config_files(std::span<const ConfigText> texts,
                                                  const ConfigOptions& options, ConfigNotes& notes);

/// The first line of a file, as messages name it.
[[nodiscard]] ConfigPlace start_of(const ConfigText& file, const ConfigOptions& options);

/// The files that configure routers, in order of name. Throws InputError.
[[nodiscard]] std::vector<ConfigText> read_config_folder(const std::filesystem::path& folder);

}  // namespace fedsim
