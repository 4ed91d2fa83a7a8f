#pragma once

#include <array>
#include <chrono>
#include <cstdint>
#include <filesystem>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "common/transport/tcp_address.hpp"
#include "coordinator/runtime/launch/cluster/host_file.hpp"

namespace fedsim {

enum class LaunchWay : std::uint8_t { kSsh, kSlurm, kByHand };

/// By LaunchWay: the option that asks for it.
inline constexpr std::array<std::string_view, 3> kLaunchOptions{"hosts", "slurm", "listen"};

inline constexpr std::chrono::seconds kDefaultStartTimeout{30};
inline constexpr std::chrono::minutes kDefaultListenTimeout{10};

struct ClusterSettings {
  LaunchWay way = LaunchWay::kSsh;
  std::vector<ListedHost> hosts;
  /// ssh or srun, with the user's own options.
  std::vector<std::string> command;
  /// Where the coordinator listens; worked out if empty.
  std::optional<TcpAddress> address;
  /// Temporary if empty.
  std::filesystem::path key_file;
  std::string own_program;
  /// fedsim on the hosts, unless the host file says otherwise; empty for the default.
  std::string remote_program;
  /// Whether the user has named the number of workers.
  bool has_worker_count = false;
  std::optional<std::chrono::milliseconds> start_timeout;
  /// A host that is silent for this long is lost.
  std::chrono::milliseconds host_timeout{};
  bool quiet = false;
};

}  // namespace fedsim
