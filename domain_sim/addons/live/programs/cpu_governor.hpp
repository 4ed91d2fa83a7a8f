#pragma once

#include <sys/types.h>

#include <thread>
#include <vector>

namespace fedsim {

/// The programs of one virtual host.
struct CpuAllowance {
  double cores = 0;  // Real CPU seconds in a real second.
  std::vector<pid_t> keepers;
};

/// Starts a thread that holds each host to its share. It stops a host's processes once they have
/// used more than is due, and lets them go on when the debt is paid, or when the thread ends.
[[nodiscard]] std::jthread govern_cpu(std::vector<CpuAllowance> hosts);

}  // namespace fedsim
