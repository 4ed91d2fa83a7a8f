#pragma once

#include <cstdint>
#include <numeric>
#include <span>
#include <vector>

#include "common/ids.hpp"
#include "proxy/summary/area_summary.hpp"

namespace fedsim {

/// What a queue does to packets, beyond the fixed delay and random loss of its link.
struct QueueEffect {
  float wait_s = 0;
  float loss = 0;  // The share that is dropped.
  float mark = 0;  // The share that gets an ECN mark.
};

/// `share` of the way from one effect to another.
[[nodiscard]] constexpr QueueEffect blend(QueueEffect from, QueueEffect to, float share) {
  return {from.wait_s + share * (to.wait_s - from.wait_s),
          from.loss + share * (to.loss - from.loss), from.mark + share * (to.mark - from.mark)};
}

/// The effect of two queues in a row.
[[nodiscard]] constexpr QueueEffect compose(QueueEffect first, QueueEffect second) {
  return {first.wait_s + second.wait_s, first.loss + (1 - first.loss) * second.loss,
          first.mark + (1 - first.mark) * second.mark};
}

/// What one arc did to one flow in an interval. The last of several calm arcs in a row speaks for
/// them all.
struct HopSummary {
  FlowId flow{};
  std::uint32_t hop = 0;  // The arc's position in the flow's round trip.
  QueueEffect mean;
  /// A congested arc adds time bins. They follow those of earlier hops in `effect_bins`.
  std::uint32_t bin_count = 0;
  float bin_s = 0;
};

/// What a congested arc did to all its traffic. It serves flows that have no summary yet.
struct ArcSummary {
  ArcId arc{};
  QueueEffect mean;
};

struct SendBin {
  float packets = 0;
  float bytes = 0;

  friend SendBin operator+(SendBin a, SendBin b) {
    return {a.packets + b.packets, a.bytes + b.bytes};
  }
  friend SendBin operator*(SendBin bin, float factor) {
    return {bin.packets * factor, bin.bytes * factor};
  }
};

[[nodiscard]] inline SendBin sum_of(std::span<const SendBin> bins) {
  return std::accumulate(bins.begin(), bins.end(), SendBin{});
}

/// What one end of a TCP flow sent in an interval, in equal time bins.
struct SendSummary {
  FlowId flow{};
  std::uint32_t direction = 0;
  std::uint32_t bin_count = 0;  // They follow those of earlier summaries in `send_bins`.
};

/// All that one domain tells another about an interval. What is not listed was idle.
struct Summary {
  std::vector<HopSummary> hops;  // By flow.
  std::vector<QueueEffect> effect_bins;
  std::vector<ArcSummary> arcs;
  std::vector<SendSummary> sends;  // By flow.
  std::vector<SendBin> send_bins;
  AreaSummary area;

  void serialize(auto& archive) {
    archive.flat(hops);
    archive.flat(effect_bins);
    archive.flat(arcs);
    archive.flat(sends);
    archive.flat(send_bins);
    archive(area);
  }
};

}  // namespace fedsim
