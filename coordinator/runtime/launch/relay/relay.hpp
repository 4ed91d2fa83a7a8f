#pragma once

#include <chrono>
#include <filesystem>
#include <string>

#include "common/transport/keys.hpp"
#include "common/transport/tcp_address.hpp"

namespace fedsim {

struct RelaySettings {
  TcpAddress coordinator;
  RunKey key;
  std::string name;  // Of this host, in messages and results.
  unsigned slots = 1;
  std::filesystem::path worker_program;
  std::chrono::milliseconds start_timeout{};
};

/// Stands for this host in a cluster until the coordinator is done. It starts and ends the workers,
/// and carries all that they send to other hosts. If the coordinator is gone, it ends the workers
/// and throws RunError. If it freezes, the kernel kills it, and them with it.
void serve_as_relay(const RelaySettings& settings);

}  // namespace fedsim
