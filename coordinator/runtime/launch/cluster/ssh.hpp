#pragma once

#include <optional>
#include <string>
#include <vector>

#include "coordinator/runtime/launch/cluster/cluster_settings.hpp"

namespace fedsim {

/// For each host of the file, the address of this machine on the route to it. Names mean what the
/// user's ssh configuration says.
[[nodiscard]] std::vector<std::string> addresses_towards_hosts(const ClusterSettings& settings);

/// The command that starts a host's relay.
[[nodiscard]] std::vector<std::string> ssh_words(const ClusterSettings& settings,
                                                 const ListedHost& host,
                                                 const TcpAddress& coordinator);

/// What to do about an ssh that has ended with this status and these last words.
[[nodiscard]] std::string ssh_remedy(const std::string& host, std::optional<int> status,
                                     const std::string& last_words);

}  // namespace fedsim
