#pragma once

#include <cstdint>
#include <optional>

#include "scenarios/routing/core_graph.hpp"

namespace fedsim {

/// A contraction hierarchy (Geisberger and others, 2008). Nodes are taken out one by one, and
/// shortcuts keep the distances among the rest. The result has each node's edges at that moment,
/// without arcs. Any two nodes then have a shortest path that goes up such edges and down again.
///
/// Gives nothing if that scans more than `most_work` edges, or if the graph only grows denser.
[[nodiscard]] std::optional<CoreGraph> contract(const CoreGraph& core, std::uint64_t most_work);

}  // namespace fedsim
