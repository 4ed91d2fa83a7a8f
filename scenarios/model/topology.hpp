#pragma once

#include <string>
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

}  // namespace fedsim
