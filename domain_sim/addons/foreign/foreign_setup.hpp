#pragma once

#include <array>
#include <chrono>
#include <cstdint>
#include <string>
#include <vector>

namespace fedsim {

/// Has a program of the open domain protocol simulate the domain. It comes before the first slice.
/// Later slices have the same flows and arcs, and simulate the same of them in the same roles.
struct ForeignSetup {
  std::string domain;
  std::string program;
  std::vector<std::string> arguments;
  std::chrono::milliseconds timeout{};
  // Names are the program's.
  std::vector<std::string> nodes;
  std::vector<std::array<std::uint32_t, 2>> arc_ends;  // By the slice's arcs: places in `nodes`.
  std::vector<std::string> flows;                      // By the slice's flows.

  void serialize(auto& archive) {
    archive(domain, program, arguments, timeout, nodes, arc_ends, flows);
  }
};

}  // namespace fedsim
