#pragma once

#include <map>
#include <span>
#include <vector>

#include "domain_sim/borders/federated/outside.hpp"
#include "domain_sim/kernel/network.hpp"
#include "proxy/summary/residual.hpp"

namespace fedsim {

/// What an attempt got wrong, going by the summaries of the same interval.
struct Misses {
  Residual residual;
  /// By flow: the delay per packet that its proxies left out.
  std::vector<double> delay_s;
  /// By link: the packets and bytes that should have come, beyond those that did.
  struct Load {
    double packets = 0;
    double bytes = 0;
  };
  std::vector<Load> load;
  /// The same for each replayed TCP flow on a link with flow records.
  std::map<PacketStream, Load> records;
};

/// `assumed` is the effect that each proxy was given.
[[nodiscard]] Misses find_misses(const Network& network, std::span<const QueueEffect> assumed,
                                 const Outside& outside, Time length, double precision);

/// Moves the results of an accepted attempt by the misses that need no simulation: a flow's mean
/// delay, the load on calm arcs, and the flow records of replays.
void correct(std::span<Tally> tallies, const Misses& misses, const Layout& layout);

}  // namespace fedsim
