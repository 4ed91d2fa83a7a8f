#pragma once

#include "scenarios/load/read/flow_keys.hpp"
#include "scenarios/load/read/reading.hpp"
#include "scenarios/model/connected_parts.hpp"

namespace fedsim {

/// Adds flows to a scenario whose network is complete.
struct FlowList {
  /// Reads `defaults.flow` and `distributions`.
  FlowList(const YamlNode& flow_defaults, const YamlNode& named_distributions, Reading& shared);
  FlowList(const FlowList&) = delete;
  FlowList& operator=(const FlowList&) = delete;

  /// Refuses, at `entry`, a name that is taken and a flow without a path.
  void add(FlowSpec flow, const YamlNode& entry);

  Reading& reading;
  ConnectedParts parts;
  Distributions distributions;
  FlowSettings defaults;
  TrafficMaker maker;
  NameIndex<FlowSpec> names;
};

}  // namespace fedsim
