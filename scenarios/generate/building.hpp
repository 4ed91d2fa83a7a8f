#pragma once

#include <chrono>
#include <cstdint>
#include <utility>

#include "common/random/random_stream.hpp"
#include "scenarios/model/scenario.hpp"

namespace fedsim {

/// The parts of a generated scenario draw apart, so that other traffic leaves the network alone.
enum class GeneratedPart : std::uint8_t { kNetwork, kHosts, kTraffic };

[[nodiscard]] inline RandomStream stream_for(GeneratedPart part, const Scenario& scenario) {
  return {scenario.seed, static_cast<std::uint64_t>(part), Purpose::kGenerator};
}

inline NodeId append_node(Scenario& scenario, NodeSpec node) {
  scenario.nodes.push_back(std::move(node));
  return id_at<NodeId>(scenario.nodes.size() - 1);
}

inline void append_link(Scenario& scenario, NodeId a, NodeId b, const LinkProperties& properties,
                        double weight = 1) {
  scenario.links.push_back({a, b, weight, properties});
}

/// A time before `span`, in whole nanoseconds, that keeps flows out of step.
[[nodiscard]] inline Time random_start(RandomStream& random, Time span) {
  return std::chrono::floor<std::chrono::nanoseconds>(Time{random.below(span.count())});
}

}  // namespace fedsim
