#pragma once

#include <memory>
#include <optional>
#include <vector>

#include "common/ids.hpp"
#include "common/units/bit_rate.hpp"

namespace fedsim {

/// Two routers on one subnet.
struct ConfiguredLink {
  NodeId a{};
  NodeId b{};
  std::optional<BitRate> bandwidth;  // The lower of those that its ends state.
};

struct RouterDraft;
/// By NodeId, what the lines of each router have said: peer groups, interfaces' names and the like.
using RouterDrafts = std::vector<std::shared_ptr<const RouterDraft>>;

}  // namespace fedsim
