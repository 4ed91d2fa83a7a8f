// A keeper is a process between the worker and one program. It adopts the program's orphans, and
// kills them all when the worker goes, however that comes.

#pragma once

#include <chrono>
#include <cstdint>
#include <string>
#include <vector>

namespace fedsim {

/// From the request to end until the kill.
inline constexpr std::chrono::seconds kProgramGraceTime{1};

/// The first message to a keeper. It brings the program's standard output and error. Any later one
/// asks it to end the program.
struct StartOrder {
  std::string path;
  std::vector<std::string> command;
  std::string directory;
  std::vector<std::string> variables;  // As NAME=VALUE, over the keeper's own; NAME removes one.

  void serialize(auto& archive) { archive(path, command, directory, variables); }
};

struct KeeperReport {
  enum class Kind : std::int32_t {
    kReady,
    kProgramEnded,
    kAllEnded,  // Its children too.
  };

  Kind kind = Kind::kReady;
  std::int32_t wait_status = 0;
  double cpu_s = 0;
};

/// Talks to the worker on standard input, which must be a socket.
void serve_as_keeper();

}  // namespace fedsim
