#pragma once

#include <filesystem>
#include <string>
#include <string_view>
#include <vector>

#include "scenarios/model/scenario.hpp"

namespace fedsim {

/// Traffic that a topology file asks for, in the file's own unit.
struct Demand {
  NodeId from{};
  NodeId to{};
  double amount = 0;
};

struct Topology {
  std::vector<NodeSpec> nodes;  // With unique names.
  std::vector<LinkSpec> links;
  std::vector<Demand> demands;
  /// What was assumed where the file was silent, a sentence each.
  std::vector<std::string> assumptions;
};

/// Whether decoded text is in one of the topology formats, as opposed to a scenario.
[[nodiscard]] bool is_topology(std::string_view text);

/// Reads the decoded text of `file`, in the format that its content shows. Links take from
/// `defaults` what the file does not say. Throws InputError.
[[nodiscard]] Topology import_topology(std::string_view text, const std::filesystem::path& file,
                                       const LinkSpec& defaults);

}  // namespace fedsim
