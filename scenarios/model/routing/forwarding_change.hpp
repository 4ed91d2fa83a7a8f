#pragma once

#include "scenarios/model/routing/neighbor_config.hpp"

namespace fedsim {

/// In a forwarding table, a prefix whose packets end here: the node's own, or a black hole.
inline constexpr ArcId kEndsHere{index(kNoArc) - 1};

/// From a time on, a node sends the packets of a prefix another way.
struct ForwardingChange {
  Time at{};
  NodeId node{};
  Prefix prefix;
  ArcId arc = kNoArc;  // An arc that leaves the node, kEndsHere, or none to remove the entry.

  friend bool operator==(const ForwardingChange&, const ForwardingChange&) = default;
  void serialize(auto& archive) { archive(at, node, prefix, arc); }
};

}  // namespace fedsim
