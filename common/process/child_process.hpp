#pragma once

#include <sys/types.h>

#include <filesystem>
#include <optional>
#include <string>
#include <vector>

namespace fedsim {

/// A program that ends with this object at the latest. It has its own process group, so that Ctrl-C
/// reaches the parent alone.
class ChildProcess {
 public:
  /// Throws RunError if it cannot be started.
  ChildProcess(const std::filesystem::path& program, std::vector<std::string> arguments);
  ~ChildProcess();
  ChildProcess(const ChildProcess&) = delete;
  ChildProcess& operator=(const ChildProcess&) = delete;

  /// How it ended, such as "was killed by signal 9 (Killed)"; nothing while it lives.
  [[nodiscard]] std::optional<std::string> ending();
  void kill() const;

 private:
  pid_t pid_ = 0;
  std::optional<std::string> ending_;
};

/// In a ChildProcess, has the kernel kill this process when its parent ends, however that comes.
void end_with_parent();

/// Raises the limit on open files as far as allowed. Throws RunError if that is under `needed`.
void allow_open_files(std::size_t needed);

}  // namespace fedsim
