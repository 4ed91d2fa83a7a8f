#pragma once

#include <chrono>
#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "common/process/child_process.hpp"
#include "proxy/protocol/audit.hpp"
#include "proxy/protocol/channel.hpp"

namespace fedsim::protocol {

struct ProgramSettings {
  std::string path;
  std::vector<std::string> arguments;
  /// It counts as hung if it shows no progress for this long.
  std::chrono::milliseconds timeout = 5s;
  std::vector<std::string> encodings{"cbor", "json"};
  /// Hears what it writes to standard error.
  std::function<void(const std::string&)> on_line;
  /// Is called many times a second while it works.
  std::function<void()> on_wait;
};

/// A running program that simulates a domain. Whatever it does wrong is a RunError that names it,
/// the request, and what it sent.
class Program {
 public:
  /// Starts it, and exchanges greetings.
  explicit Program(ProgramSettings settings);
  /// Ends it, and the processes that it has started.
  ~Program() { process_->kill_group(); }

  [[nodiscard]] const Hello& hello() const { return hello_; }

  void load(Slice slice);
  [[nodiscard]] Summary run(const Run& run);
  void roll_back();
  void accept();
  /// Ends its input, and requires it to exit with status 0.
  void finish();

 private:
  using Clock = std::chrono::steady_clock;

  template <class Expected>
  Expected ask(Request request, std::string task, Time until = {});
  void watch();
  void read_lines();
  [[noreturn]] void fail_by_ending();
  [[noreturn]] void fail(const std::string& deed);

  ProgramSettings settings_;
  Descriptor socket_;
  std::optional<ChildProcess> process_;
  std::optional<Channel> channel_;
  Hello hello_;
  Audit audit_;
  Audit accepted_audit_;

  std::string task_;
  std::string last_line_;
  Clock::time_point last_watch_;
  Clock::duration silence_{};
  Clock::duration patience_;
};

}  // namespace fedsim::protocol
