#pragma once

#include <string>
#include <utility>

#include "common/errors/errors.hpp"

namespace fedsim {

/// A worker has died or hung, or its host is gone. Unlike an error that a worker reports, this may
/// not happen again: a new WorkerPool with the same options runs on the hosts that are left.
class WorkerLost : public RunError {
 public:
  WorkerLost(const std::string& message, std::string host, bool is_host_lost)
      : RunError(message), host_(std::move(host)), is_host_lost_(is_host_lost) {}

  [[nodiscard]] const std::string& host() const { return host_; }
  /// If not, the host takes workers again, unless Cluster::drop is called.
  [[nodiscard]] bool is_host_lost() const { return is_host_lost_; }

 private:
  std::string host_;
  bool is_host_lost_;
};

}  // namespace fedsim
