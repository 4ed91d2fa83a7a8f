#pragma once

#include <cstddef>
#include <cstdint>
#include <filesystem>
#include <optional>
#include <string>
#include <vector>

#include "scenarios/import/syntax/topology_file.hpp"
#include "scenarios/model/topology.hpp"

namespace fedsim {

struct DraftNode {
  std::string id;  // What links call it.
  std::size_t line = 0;
  /// The name is the file's label, which may be empty or repeated.
  NodeSpec spec;
};

/// The ids of two nodes, and the line that names them.
struct DraftEnds {
  std::string from;
  std::string to;
  std::size_t line = 0;
};

struct DraftLink {
  DraftEnds ends;
  /// Merges with a directed link the other way, if there is one.
  bool directed = false;
  std::optional<BitRate> rate;
  std::optional<double> delay_seconds;
  std::optional<double> length_km;  // Used if there is no delay.
  std::optional<double> weight;
  std::optional<double> loss;
  std::optional<std::uint32_t> queue_bytes;
};

struct DraftDemand {
  DraftEnds ends;
  double amount = 0;
};

/// What a file says, not yet checked. Each format's reader makes one.
struct TopologyDraft {
  std::vector<DraftNode> nodes;
  std::vector<DraftLink> links;
  std::vector<DraftDemand> demands;
  std::vector<std::string> assumptions;

  /// Notes an assumption once, however often it is made.
  void assume(const std::string& sentence);
};

/// Checks a draft, names its nodes, and fills in what it leaves open. Throws InputError.
[[nodiscard]] Topology complete_draft(TopologyDraft draft, const TopologyFile& file,
                                      const LinkSpec& defaults);

}  // namespace fedsim
