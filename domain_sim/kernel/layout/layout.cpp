#include "domain_sim/kernel/layout/layout.hpp"

#include <algorithm>
#include <map>
#include <utility>

#include "domain_sim/kernel/layout/leg_forks.hpp"
#include "scenarios/model/offered_load.hpp"

namespace fedsim {
namespace {

class LayoutBuilder {
 public:
  LayoutBuilder(Layout& layout, Paths& paths)
      : layout_(layout), slice_(layout.slice), paths_(paths), steps_(paths.steps) {}

  void build() {
    number_links();
    const std::size_t most_steps = slice_.hop_arcs.size() + 2 * slice_.flows.size();
    steps_.reserve(most_steps);
    layout_.flows.resize(slice_.flows.size());
    for (flow_ = 0; flow_ < slice_.flows.size(); ++flow_) {
      add_flow();
    }
    simplify_proxies();
    measure_chains();
    if (slice_.border == Border::kProxy) {
      assign_bin_rows();
    }
  }

 private:
  static constexpr double kNegligibleLoad = 0.02;
  // A link's feeder is the arc, the proxy or the UDP source that all its packets come from.
  static constexpr std::uint64_t kNoFeeder = ~std::uint64_t{0};
  static constexpr std::uint64_t kManyFeeders = kNoFeeder - 1;
  static constexpr std::uint64_t kFirstProxyFeeder = std::uint64_t{1} << 32;
  static constexpr std::uint64_t kFirstSourceFeeder = std::uint64_t{2} << 32;

  [[nodiscard]] const SliceFlow& flow() const { return slice_.flows[flow_]; }
  [[nodiscard]] std::uint32_t step_count() const {
    return static_cast<std::uint32_t>(steps_.size());
  }

  void number_links() {
    link_of_arc_.resize(slice_.arcs.size(), kNoIndex);
    for (std::uint32_t arc = 0; arc < slice_.arcs.size(); ++arc) {
      if (slice_.arcs[arc].is_simulated) {
        link_of_arc_[arc] = static_cast<std::uint32_t>(layout_.links.size());
        layout_.links.push_back({arc});
        const bool holds = slice_.arcs[arc].link.queue.holds_packets() || slice_.arcs[arc].is_air;
        feeders_.push_back(holds ? kManyFeeders : kNoFeeder);
      }
    }
  }

  void add_flow() {
    FlowLayout& place = layout_.flows[flow_];
    place.step_bounds[0] = step_count();
    const double bits = 8 * data_packet_bytes(flow().traffic);
    const Leg latest = slice_.leg_at(flow(), Direction::kForward, kNever);
    for (std::uint32_t hop = latest.first_hop; hop < latest.end_hop; ++hop) {
      const LinkProperties& link = slice_.arc(flow(), hop).link;
      place.idle_delay_s +=
          static_cast<float>(to_seconds(link.delay) + bits / link.rate.bits_per_second());
    }
    for (const Direction direction : kDirections) {
      place.sends[index(direction)] = add_paths(direction);
      place.step_bounds[index(direction) + 1] = step_count();
    }
  }

  /// Returns whether the end that sends runs here.
  bool add_paths(Direction direction) {
    if (flow().legs > 0) {
      return add_legs(direction);
    }
    if (flow().begin_hop(direction) == flow().end_hop(direction)) {
      return false;
    }
    if (slice_.border != Border::kProxy) {
      return add_path_with_mailboxes(direction);
    }
    const Leg leg = slice_.leg_at(flow(), direction, {});
    if (matters(leg)) {
      add_path_with_proxies(leg);
    }
    return matters(leg);
  }

  bool add_legs(Direction direction) {
    const std::span<const Leg> legs = legs_towards(slice_.legs_of(flow()), direction);
    if (legs.size() > 1) {
      add_step(StepKind::kSwitch, flow_, flow().begin_hop(direction));
    }
    const std::vector<LegForks> forks = find_forks(slice_, flow(), legs);
    const bool sends = std::ranges::any_of(legs, [this](const Leg& leg) { return matters(leg); });
    step_of_fork_.clear();
    for (std::size_t at = 0; at < legs.size(); ++at) {
      layout_.first_step_of_leg.push_back(step_count());
      add_path_with_proxies(legs[at], forks[at]);
    }
    for (std::size_t at = 0; at < legs.size(); ++at) {
      for (const auto& [hop, fork] : forks[at]) {
        const auto depth = hop - legs[at].first_hop;
        const auto later = step_of_fork_.find({legs[fork.later_leg].first_hop, depth});
        if (fork.until < kNever && later != step_of_fork_.end()) {
          const std::uint32_t step = step_of_fork_.at({legs[at].first_hop, depth});
          layout_.forks[steps_[step].target()] = {fork.until, later->second};
        }
      }
    }
    return sends;
  }

  void add_step(StepKind kind, std::size_t target, std::uint32_t hop) {
    steps_.emplace_back(kind, target);
    if (slice_.border != Border::kNone) {
      layout_.hop_of_step.push_back(hop);
    }
  }

  void add_last_step(Direction direction, std::uint32_t hop) {
    const Step step = Step::last_of(flow_, direction, flow().traffic.uses_tcp());
    add_step(step.kind(), step.target(), hop);
  }

  void add_link_step(std::uint32_t hop, std::uint64_t feeder) {
    const std::uint32_t link = link_of_arc_[slice_.arc_index(flow(), hop)];
    feeders_[link] =
        feeders_[link] == kNoFeeder || feeders_[link] == feeder ? feeder : kManyFeeders;
    add_step(StepKind::kLink, link, hop);
  }

  [[nodiscard]] bool delivers() const {
    return flow().role == FlowRole::kHome || flow().has_loop();
  }

  /// The hop after the last one of a leg that matters to this domain.
  [[nodiscard]] std::uint32_t end_of_interest(const Leg& leg) const {
    std::uint32_t end = leg.end_hop;
    while (!delivers() && end > leg.first_hop && !slice_.arc(flow(), end - 1).is_simulated) {
      --end;
    }
    return end;
  }

  [[nodiscard]] bool matters(const Leg& leg) const {
    return delivers() || end_of_interest(leg) > leg.first_hop;
  }

  void add_path_with_proxies(const Leg& leg, const LegForks& forks = {}) {
    const std::uint32_t begin = leg.first_hop;
    const std::uint32_t end =
        std::max(end_of_interest(leg), forks.empty() ? begin : forks.rbegin()->first);
    std::uint64_t feeder = kManyFeeders;
    bool needs_event = is_pulled(slice_, flow());
    for (std::uint32_t hop = begin; hop < end; ++hop) {
      if (slice_.arc(flow(), hop).is_simulated) {
        add_link_step(hop, std::exchange(needs_event, false) ? kManyFeeders : feeder);
        feeder = slice_.arc_index(flow(), hop);
      } else {
        add_remote_hop(hop, hop > begin && !forks.contains(hop));
        feeder = kFirstProxyFeeder + layout_.stretches.size();
      }
      if (forks.contains(hop + 1)) {
        step_of_fork_[{begin, hop + 1 - begin}] = step_count();
        add_step(StepKind::kFork, layout_.forks.size(), hop + 1);
        layout_.forks.emplace_back();
        feeder = kManyFeeders;
      }
    }
    if (!delivers()) {
      add_step(StepKind::kDiscard, flow_, end);
    } else if (leg.end == PathEnd::kDelivered) {
      add_last_step(leg.direction, end);
    } else {
      add_step(leg.end == PathEnd::kNoRoute ? StepKind::kNoRoute : StepKind::kExpired, flow_, end);
    }
  }

  void add_remote_hop(std::uint32_t hop, bool has_previous) {
    const auto joins = [&](std::uint32_t at) {
      const SliceArc& arc = slice_.arc(flow(), at);
      return !arc.is_simulated && !arc.is_congested && !arc.can_fail && arc.link.loss == 0;
    };
    if (has_previous && joins(hop - 1) && joins(hop)) {
      ++layout_.stretches.back().end_hop;
    } else {
      add_step(StepKind::kProxy, layout_.stretches.size(), hop);
      layout_.stretches.push_back({flow_, hop, hop + 1});
    }
  }

  bool add_path_with_mailboxes(Direction direction) {
    const std::uint32_t begin = flow().begin_hop(direction);
    const std::uint32_t end = flow().end_hop(direction);
    const auto domain_at = [&](std::uint32_t hop) {
      if (hop < end) {
        return slice_.arc(flow(), hop).owner;
      }
      return direction == Direction::kForward ? flow().destination : slice_.arc(flow(), 0).owner;
    };
    const std::uint64_t source =
        flow().traffic.uses_tcp() ? kManyFeeders : kFirstSourceFeeder + flow_;
    for (std::uint32_t hop = begin; hop <= end; ++hop) {
      if (domain_at(hop) != slice_.domain) {
        continue;
      }
      if (hop > begin && domain_at(hop - 1) != slice_.domain) {
        paths_.gates.add_entry(domain_at(hop - 1), step_count());
      }
      if (hop == end) {
        add_last_step(direction, hop);
        break;
      }
      add_link_step(hop, hop == begin ? source : slice_.arc_index(flow(), hop - 1));
      if (domain_at(hop + 1) != slice_.domain) {
        add_step(StepKind::kMailbox, paths_.gates.add_exit(domain_at(hop + 1), flow_), hop + 1);
      }
    }
    return domain_at(begin) == slice_.domain;
  }

  /// Packets of one size that hardly load a calm stretch need neither spacing nor sorting.
  void simplify_proxies() {
    for (Step& step : steps_) {
      if (step.kind() != StepKind::kProxy) {
        continue;
      }
      const Stretch& stretch = layout_.stretches[step.target()];
      const SliceFlow& each = slice_.flows[stretch.flow];
      const double peak_bps =
          8 * data_packet_bytes(each.traffic) / to_seconds(each.traffic.interval);
      bool is_simple = !each.traffic.uses_tcp();
      for (std::uint32_t hop = stretch.first_hop; hop < stretch.end_hop; ++hop) {
        const SliceArc& arc = slice_.arc(each, hop);
        is_simple = is_simple && !arc.is_congested && !arc.can_fail && arc.link.loss == 0 &&
                    peak_bps < kNegligibleLoad * arc.link.rate.bits_per_second();
      }
      step = Step(is_simple ? StepKind::kDelay : StepKind::kProxy, step.target());
    }
  }

  void measure_chains() {
    std::uint32_t depth = 0;
    paths_.chain_depths.resize(layout_.links.size());
    for (Step& step : steps_) {
      if (step.is_link()) {
        depth = feeders_[step.target()] == kManyFeeders ? 0 : depth + 1;
        paths_.chain_depths[step.target()] = depth;
        step = Step(depth > 0 ? StepKind::kChainedLink : StepKind::kLink, step.target());
      } else if (!step.is_proxy()) {
        depth = 0;
      }
    }
  }

  void assign_bin_rows() {
    for (const Step& step : steps_) {
      const bool is_binned = step.is_link() && layout_.arc_of_link(step.target()).is_congested &&
                             layout_.owns(layout_.arc_of_link(step.target()));
      layout_.queue_row_of_step.push_back(is_binned ? layout_.queue_rows++ : kNoIndex);
    }
    for (const SliceFlow& each : slice_.flows) {
      const bool is_binned = each.role == FlowRole::kHome &&
                             std::ranges::any_of(slice_.listeners_of(each), &Listener::wants_sends);
      layout_.send_row_of_flow.push_back(is_binned ? layout_.send_rows : kNoIndex);
      layout_.send_rows += is_binned ? 2 : 0;
    }
  }

  Layout& layout_;
  const Slice& slice_;
  Paths& paths_;
  std::vector<Step>& steps_;
  std::uint32_t flow_ = 0;
  std::vector<std::uint32_t> link_of_arc_;
  std::vector<std::uint64_t> feeders_;
  /// By the first hop of its leg, and the hops since.
  std::map<std::pair<std::uint32_t, std::uint32_t>, std::uint32_t> step_of_fork_;
};

}  // namespace

std::uint32_t Layout::first_step(std::uint32_t flow, Direction direction, Time sent_at) const {
  const std::span<const Leg> legs = legs_towards(slice.legs_of(slice.flows[flow]), direction);
  return legs.empty() ? flows[flow].begin(direction)
                      : first_step_of_leg[find_leg(legs, sent_at) - slice.legs.data()];
}

Leg Layout::leg_of_step(std::uint32_t flow, std::uint32_t step) const {
  const SliceFlow& spec = slice.flows[flow];
  if (spec.legs == 0) {
    return slice.leg_at(spec, flows[flow].direction_of(step), {});
  }
  const auto firsts = std::span(first_step_of_leg).subspan(spec.first_leg, spec.legs);
  return slice.legs_of(spec)[std::ranges::upper_bound(firsts, step) - firsts.begin() - 1];
}

Layout lay_out(Slice slice, Paths& paths) {
  Layout layout{.slice = std::move(slice)};
  if (layout.slice.routed) {
    lay_out_routed(layout, paths);
  } else {
    LayoutBuilder(layout, paths).build();
  }
  return layout;
}

}  // namespace fedsim
