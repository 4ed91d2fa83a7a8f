#pragma once

#include <cstdint>
#include <map>
#include <string>
#include <string_view>
#include <vector>

namespace fedsim {

inline constexpr std::string_view kOwnSimulator = "fedsim";
inline constexpr std::string_view kNs3Simulator = "ns3";

/// Which of the TCP flows that cross a foreign domain run on its TCP.
enum class ForeignTcp : std::uint8_t { kAuto, kAll, kNone };

/// A domain that another simulator runs.
struct ForeignDomainSpec {
  std::string name;
  std::string simulator;
  /// An absolute path, or a name to look for in PATH. Empty for the ns-3 program of fedsim.
  std::string program;
  std::vector<std::string> arguments;
  ForeignTcp tcp = ForeignTcp::kAuto;
  // What the program calls them, by their names in the scenario.
  std::map<std::string, std::string> node_names;
  std::map<std::string, std::string> flow_names;
};

}  // namespace fedsim
