#pragma once

#include <cstdint>
#include <map>
#include <utility>
#include <vector>

#include "domain_sim/kernel/counts/tally.hpp"
#include "scenarios/model/flow_spec.hpp"

namespace fedsim {

/// Why a packet was lost. Null for a queue, or chance.
using LossCause = std::uint64_t LossCauses::*;

/// What has happened to the flows of a slice since it was last drained.
struct Books {
  std::vector<FlowCounters> flows;
  std::map<FlowId, FlowLosses> losses;
  Captures captures;

  [[gnu::always_inline]] void deliver(std::uint32_t flow, std::uint16_t bytes, Time delay) {
    FlowCounters& counters = flows[flow];
    ++counters.received_packets;
    counters.received_bytes += bytes - kUdpHeaderBytes;
    counters.delay += delay;
  }
  void blame(FlowId flow, LossCause cause) {
    if (cause != nullptr) {
      ++(losses[flow].causes.*cause);
    }
  }

  /// After the last span, the tally takes the counters' place in memory.
  void drain(Tally& tally, bool is_last) {
    tally.flows = std::exchange(flows, std::vector<FlowCounters>(is_last ? 0 : flows.size()));
    tally.losses = std::exchange(losses, {});
    tally.captures = std::exchange(captures, {});
  }

  void serialize(auto& archive) {
    archive.flat(flows);
    archive(losses, captures);
  }
};

}  // namespace fedsim
