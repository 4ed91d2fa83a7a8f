#pragma once

#include <sys/types.h>

#include "common/process/descriptor.hpp"

namespace fedsim::ns3_domain {

/// Rolls the whole process back, whatever state its models keep. The rollback point is a sleeping
/// fork; to go back, the running process wakes it and exits.
class Rollback {
 public:
  /// Returns in a child. The process that fedsim started stays behind to adopt the forks, and ends
  /// as the last of them does.
  Rollback();

  /// Makes the present the rollback point, if there is none. Returns true when it returns for the
  /// second time, after `go_back`.
  bool save();
  /// Forgets the rollback point.
  void release();
  /// Returns only if there is no rollback point.
  void go_back();

 private:
  void end_with_supervisor() const;

  pid_t supervisor_;
  pid_t sleeper_ = 0;
  Descriptor alarm_;
};

}  // namespace fedsim::ns3_domain
