#pragma once

#include <cstdint>
#include <map>
#include <optional>
#include <string>
#include <vector>

#include "common/ids.hpp"
#include "scenarios/model/flow_spec.hpp"

namespace fedsim {

/// A real program that runs on a node, with its sockets in the simulation.
struct ProgramSpec {
  NodeId host{};
  std::vector<std::string> command;  // Never empty.
  Time start{};
  Time stop = kNever;  // It is ended then, or with the run.
  /// Empty for a server, which is to run until it is ended.
  std::optional<std::uint8_t> expected_status = 0;
  std::string directory;  // Absolute.
  std::map<std::string, std::string> environment;
  /// What its connections use, unless it sets an option of the socket.
  TcpSpec tcp;
  std::string place;  // The file and line, for messages.

  void serialize(auto& archive) {
    archive(host, command, start, stop, expected_status, directory, environment, tcp, place);
  }
};

}  // namespace fedsim
