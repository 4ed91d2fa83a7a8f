#include "domain_sim/borders/federated/outside.hpp"

#include "common/errors/errors.hpp"

namespace fedsim {
namespace {

template <class Bin>
std::span<const Bin> take_bins(std::span<const Bin>& rest, std::size_t count) {
  if (count > rest.size()) {
    throw RunError("a summary lacks some of its time bins");
  }
  const auto bins = rest.first(count);
  rest = rest.subspan(count);
  return bins;
}

}  // namespace

void Outside::forget_moved_flows(const Slice& old, const Slice& slice) {
  if (slice.legs.empty()) {
    return;
  }
  for (auto& [from, summary] : summaries_) {
    for (HopSummary& hop : summary.hops) {
      const std::uint32_t before = old.find_flow(hop.flow);
      const std::uint32_t now = slice.find_flow(hop.flow);
      if (before == kNoIndex || now == kNoIndex ||
          !std::ranges::equal(old.legs_of(old.flows[before]), slice.legs_of(slice.flows[now]))) {
        hop.hop = kNoIndex;
      }
    }
  }
}

void Outside::index(const Slice& slice) {
  std::vector<QueueEffect> arc_means(slice.arcs.size());
  for (const auto& [from, summary] : summaries_) {
    for (const ArcSummary& arc : summary.arcs) {
      const std::uint32_t place = slice.find_arc(arc.arc);
      if (place != kNoIndex && slice.arcs[place].is_congested) {
        arc_means[place] = arc.mean;
      }
    }
  }
  hops_.resize(slice.hop_arcs.size());
  for (std::size_t hop = 0; hop < hops_.size(); ++hop) {
    hops_[hop] = {arc_means[slice.hop_arcs[hop]]};
  }
  sends_.clear();
  for (const auto& [from, summary] : summaries_) {
    index_hops(slice, summary);
    index_sends(slice, from, summary);
  }
}

void Outside::index_hops(const Slice& slice, const Summary& summary) {
  std::span<const QueueEffect> rest = summary.effect_bins;
  auto flow = slice.flows.begin();
  for (const HopSummary& hop : summary.hops) {
    const auto bins = take_bins(rest, hop.bin_count);
    while (flow != slice.flows.end() && flow->id < hop.flow) {
      ++flow;
    }
    if (flow == slice.flows.end() || flow->id != hop.flow || hop.hop >= flow->hops) {
      continue;
    }
    // What a queue did to a smooth replay says less of the real loop than what it did to all.
    if (!flow->has_loop() || !slice.arc(*flow, hop.hop).is_congested) {
      hops_[flow->first_hop + hop.hop] = {hop.mean, hop.bin_s, bins};
    }
  }
}

void Outside::index_sends(const Slice& slice, DomainId from, const Summary& summary) {
  std::span<const SendBin> rest = summary.send_bins;
  for (const SendSummary& sends : summary.sends) {
    const auto bins = take_bins(rest, sends.bin_count);
    const std::uint32_t flow = slice.find_flow(sends.flow);
    if (flow != kNoIndex && slice.flows[flow].home == from) {
      sends_.resize(2 * slice.flows.size());
      sends_[2 * flow + sends.direction % 2] = bins;
    }
  }
}

QueueEffect Outside::effect_of(const Slice& slice, const Stretch& stretch) const {
  QueueEffect effect;
  for (std::uint32_t at = stretch.first_hop; at < stretch.end_hop; ++at) {
    effect = compose(effect, hop(slice.flows[stretch.flow], at).mean);
  }
  return effect;
}

}  // namespace fedsim
