#pragma once

#include <string>
#include <vector>

#include "coordinator/runtime/launch/cluster/cluster_settings.hpp"

namespace fedsim {

/// The words that start a relay, which then reads its key from standard input. Without a `path`
/// here or in the settings, they try the coordinator's own path, and then `fedsim` in PATH.
[[nodiscard]] std::vector<std::string> relay_words(const ClusterSettings& settings,
                                                   const std::string& path,
                                                   const TcpAddress& coordinator,
                                                   const std::string& slots);

/// What each of some programs prints before it ends, or before a few seconds are over.
[[nodiscard]] std::vector<std::vector<std::string>> ask_programs(
    const std::vector<std::vector<std::string>>& commands);

}  // namespace fedsim
