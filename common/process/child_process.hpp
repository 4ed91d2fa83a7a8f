#pragma once

#include <sys/types.h>

#include <chrono>
#include <csignal>
#include <filesystem>
#include <optional>
#include <string>
#include <vector>

#include "common/process/descriptor.hpp"

namespace fedsim {

struct ChildSettings {
  /// All of its standard input. It must fit a pipe: 4 KiB.
  std::string input;
  /// What the kernel sends it when the thread that started it ends, however that comes.
  int orphan_signal = SIGKILL;
  /// If not negative, this descriptor is its standard input and output instead.
  int channel = -1;
};

/// A program that ends with this object at the latest. It has its own process group, so that Ctrl-C
/// reaches the parent alone.
class ChildProcess {
 public:
  /// A name without a slash is looked up in PATH. Throws RunError if it cannot be started.
  ChildProcess(const std::filesystem::path& program, std::vector<std::string> arguments,
               const ChildSettings& settings = {});
  ~ChildProcess();
  ChildProcess(const ChildProcess&) = delete;
  ChildProcess& operator=(const ChildProcess&) = delete;

  [[nodiscard]] pid_t id() const { return pid_; }
  /// How it ended, such as "was killed by signal 9 (Killed)"; nothing while it lives.
  [[nodiscard]] std::optional<std::string> ending();
  /// The exit status that `ending` has seen, if any.
  [[nodiscard]] std::optional<int> exit_status() const { return exit_status_; }
  /// Returns whether it has ended by then.
  bool wait_until(std::chrono::steady_clock::time_point deadline);
  void kill(int signal = SIGKILL) const;
  /// Also kills the processes that it has started, even if it has just ended itself.
  void kill_group() const { ::kill(-pid_, SIGKILL); }

  /// What it has written to standard output and error since the last call, without blank lines.
  /// Very long lines come in pieces. It never waits, but the child does while the pipe is full.
  [[nodiscard]] std::vector<std::string> new_lines();

 private:
  pid_t pid_ = 0;
  std::optional<std::string> ending_;
  std::optional<int> exit_status_;
  Descriptor output_;
  std::string open_line_;
};

/// Raises the limit on open files as far as allowed. Throws RunError if that is under `needed`.
void allow_open_files(std::size_t needed);

}  // namespace fedsim
