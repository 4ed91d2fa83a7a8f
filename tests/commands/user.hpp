#pragma once

#include <sys/types.h>

#include <functional>
#include <map>
#include <nlohmann/json.hpp>
#include <set>
#include <string>
#include <vector>

#include "tests/support/scratch_folder.hpp"

namespace fedsim::testing {

using Words = std::vector<std::string>;
using Row = std::map<std::string, std::string>;

struct Outcome {
  int status = 0;  // The exit status, or minus the signal that ended the process.
  std::string out;
  std::string err;
};

/// The fedsim binary, started in a process group of its own, which ends with the object.
class Process {
 public:
  /// `folder` is both its working folder and its TMPDIR.
  Process(const std::filesystem::path& folder, Words words);
  ~Process();
  Process(const Process&) = delete;
  Process& operator=(const Process&) = delete;

  [[nodiscard]] pid_t pid() const { return pid_; }
  [[nodiscard]] std::string err() const { return streams_.read("err"); }
  /// Waits until it has `count` workers that have begun to simulate, and gives them by number.
  [[nodiscard]] std::vector<pid_t> busy_workers(std::size_t count) const;
  /// Waits until it simulates by itself, as in the sequential mode.
  void wait_until_busy() const;
  Outcome wait();

 private:
  ScratchFolder streams_;
  pid_t pid_;
};

/// A fixture: someone who runs fedsim in an empty folder.
class User : public ScratchFolder {
 public:
  Outcome fedsim(const Words& words) { return Process(path(), words).wait(); }
  /// Requires exit status 0.
  Outcome succeeds(const Words& words);
  /// Checks for exit status 2, no output, and `cause` in the message.
  void is_refused(const Words& words, const std::string& cause);

  [[nodiscard]] std::vector<Row> table(const std::string& name) const;
  [[nodiscard]] nlohmann::json json(const std::string& name) const;
  [[nodiscard]] std::set<std::string> names_in(const std::string& folder) const;
};

[[nodiscard]] bool has(const std::string& text, const std::string& part);
[[nodiscard]] bool is_running(pid_t pid);
/// Polls until the condition holds. Gives up only after so long that a busy machine cannot be why.
[[nodiscard]] bool eventually(const std::function<bool()>& condition);

}  // namespace fedsim::testing
