#include "domain_sim/borders/federated/congestion.hpp"

namespace fedsim {
namespace {

/// A mean wait matters from this share of the precision, taken of the delay of the arc's flows.
constexpr double kCongestedWait = 0.5;
/// Replays lack the spacing that their bottleneck gives them, so on an arc this full they collide
/// where the real packets would not. Drop-tail TCP feels even that small change in its round trip.
constexpr double kBusyForReplays = 0.5;

struct ArcUsage {
  QueueTotals totals;
  double flow_delay_s = 0;  // Summed over the packets.
  bool is_shared = false;
  bool has_congested_tcp = false;
};

std::vector<ArcUsage> usage_of_links(const Network& network) {
  const Layout& layout = network.layout();
  std::vector<ArcUsage> usage(layout.links.size());
  for (std::uint32_t flow = 0; flow < layout.flows.size(); ++flow) {
    const FlowLayout& place = layout.flows[flow];
    const SliceFlow& spec = layout.slice.flows[flow];
    // Areas judge a flow that stays in the air by summaries of their own.
    const bool stays_in_air = spec.forward_hops == 1 && layout.slice.arc(spec, 0).is_air;
    const bool is_shared = spec.listeners > 0 && !stays_in_air;
    const bool is_congested =
        is_shared && spec.traffic.uses_tcp() && layout.slice.meets_congestion(spec);
    for (auto at = place.step_bounds.front(); at < place.step_bounds.back(); ++at) {
      if (const Step step = network.step(at); step.is_link()) {
        ArcUsage& link = usage[step.target()];
        link.totals += network.stand_ins().totals_of(at);
        link.flow_delay_s +=
            network.stand_ins().totals_of(at).packets * static_cast<double>(place.idle_delay_s);
        link.is_shared = link.is_shared || is_shared;
        link.has_congested_tcp = link.has_congested_tcp || is_congested;
      }
    }
  }
  return usage;
}

}  // namespace

std::vector<Congestion> find_congestion(const Network& network, std::span<const Tally> tallies,
                                        double precision) {
  const Layout& layout = network.layout();
  const double length_s = to_seconds(tallies.back().end - tallies.front().start);
  std::vector<ArcUsage> usage = usage_of_links(network);
  std::vector<Congestion> congestion;
  for (std::uint32_t link = 0; link < usage.size(); ++link) {
    const SliceArc& arc = layout.arc_of_link(link);
    if (!usage[link].is_shared || !layout.owns(arc)) {
      continue;
    }
    QueueTotals& totals = usage[link].totals;
    double busy_s = 0;
    for (const Tally& tally : tallies) {
      totals.marks += static_cast<std::uint32_t>(tally.links[link].marked_packets);
      busy_s += to_seconds(tally.links[link].busy);
    }
    if (totals.drops + totals.marks > 0 ||
        totals.wait_s > kCongestedWait * precision * usage[link].flow_delay_s ||
        (usage[link].has_congested_tcp && busy_s > kBusyForReplays * length_s)) {
      congestion.push_back({arc.id, totals.mean()});
    }
  }
  return congestion;
}

}  // namespace fedsim
