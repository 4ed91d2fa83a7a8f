#pragma once

#include <sys/types.h>

#include <map>
#include <optional>
#include <set>
#include <vector>

namespace fedsim {

/// Follows the descendants of some processes. Each root must adopt its orphans.
class ProcessTree {
 public:
  explicit ProcessTree(std::set<pid_t> roots) : roots_(std::move(roots)) {}

  /// It is cheap while no process starts on the machine.
  void refresh();
  /// Some may have ended since.
  [[nodiscard]] const std::vector<pid_t>& descendants(pid_t root) { return descendants_[root]; }

 private:
  pid_t root_of(pid_t process, std::map<pid_t, pid_t>& fresh);

  std::set<pid_t> roots_;
  std::map<pid_t, pid_t> root_of_process_;  // 0 for strangers.
  std::map<pid_t, std::vector<pid_t>> descendants_;
  std::optional<long> newest_process_;
};

/// The CPU time of the children that a process has waited for; nothing if it is gone.
[[nodiscard]] std::optional<double> cpu_s_of_ended_children(pid_t process);
[[nodiscard]] std::optional<double> cpu_s_of_process(pid_t process);

}  // namespace fedsim
