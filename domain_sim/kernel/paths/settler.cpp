// Settles compiled paths: copies those that packets can reach, and finds their chains.

#include <algorithm>

#include "domain_sim/kernel/paths/path_compiler.hpp"
#include "domain_sim/slice/routed_part.hpp"

namespace fedsim {

class PathCompiler::Settler {
 public:
  Settler(PathCompiler& compiler, const Site& site)
      : compiler_(compiler),
        site_(site),
        first_(compiler.first_step_),
        feeders_(site.layout.links.size(), kNoFeeder) {}

  /// Returns the new number of a step, after copying the path from there.
  std::uint32_t keep(std::uint32_t step) {
    step = resolve(step);
    if (const std::uint32_t known = copy_of(step); known != kNoIndex) {
      return known;
    }
    const std::uint32_t start = next_step();
    for (;; step = resolve(step + 1)) {
      if (const std::uint32_t known = copy_of(step); known != kNoIndex) {
        copy(step, {StepKind::kJump, known});
        return start;
      }
      copy_of(step) = next_step();
      const Step each = site_.paths.steps[step];
      copy(step, each);
      if (!each.is_link()) {
        return start;
      }
      note_feeder(step, each.target());
    }
  }

  /// The same for a packet in a queue, to which its node's table means nothing any more.
  std::uint32_t keep_held(std::uint32_t step) {
    const std::uint32_t onward = keep(step + 1);
    copy(step, {StepKind::kDiscard, 0});
    copy(step + 1, {StepKind::kJump, onward});
    return next_step() - 2;
  }

  void finish() {
    std::vector<Step>& steps = site_.paths.steps;
    unchain_session_links();
    measure_chains();
    steps.resize(first_);
    for (const Step step : steps_) {
      const bool is_chained = step.is_link() && site_.paths.chain_depths[step.target()] > 0;
      steps.push_back(is_chained ? Step(StepKind::kChainedLink, step.target()) : step);
    }
    compiler_.stops_ = std::move(stops_);
    site_.order.arcs_in = std::move(arcs_in_);
    std::ranges::fill(compiler_.first_at_node_, kNoIndex);
    for (std::uint32_t step = first_; step < steps.size(); ++step) {
      if (steps[step].is_link() || steps[step].kind() == StepKind::kLookUp) {
        compiler_.watch(step);
      }
    }
  }

 private:
  // A link's feeder is the arc or the UDP source that all its packets come from.
  static constexpr std::uint64_t kNoFeeder = ~std::uint64_t{0};
  static constexpr std::uint64_t kManyFeeders = kNoFeeder - 1;
  static constexpr std::uint64_t kFirstSourceFeeder = std::uint64_t{1} << 32;

  [[nodiscard]] std::uint32_t next_step() const {
    return first_ + static_cast<std::uint32_t>(steps_.size());
  }

  std::uint32_t& copy_of(std::uint32_t step) {
    copies_.resize(compiler_.stops_.size(), kNoIndex);
    return copies_[step - first_];
  }

  std::uint32_t resolve(std::uint32_t step) {
    step = site_.paths.past_jumps(step);
    if (site_.paths.steps[step].kind() == StepKind::kLookUp) {
      std::ignore = compiler_.look_up(site_, step);
    }
    return site_.paths.past_jumps(step);
  }

  void copy(std::uint32_t step, Step as) {
    steps_.push_back(as);
    stops_.push_back(compiler_.stop_at(step));
    stops_.back().link = as.is_link() ? as.target() : kNoIndex;
    arcs_in_.push_back(site_.order.arcs_in[step - first_]);
  }

  void note_feeder(std::uint32_t step, std::uint32_t link) {
    std::uint64_t feeder = site_.order.arcs_in[step - first_];
    if (const Stop& stop = compiler_.stop_at(step); stop.hops == 0) {
      const Slice& slice = site_.layout.slice;
      const SliceFlow& flow = slice.flows[slice.find_flow(compiler_.header_at(step).flow)];
      feeder = flow.traffic.uses_tcp() ? kManyFeeders : kFirstSourceFeeder + stop.header;
    }
    const bool is_alone = feeders_[link] == kNoFeeder || feeders_[link] == feeder;
    const bool holds = site_.layout.arc_of_link(link).link.queue.holds_packets();
    feeders_[link] = is_alone && !holds ? feeder : kManyFeeders;
  }

  /// A drop may wake a session that rests on its link, whose keepalives no fence has foreseen.
  void unchain_session_links() {
    const RoutedPart& part = *site_.layout.slice.routed;
    const auto unchain = [this](const RouterConfig& router) {
      for (const NeighborConfig& neighbor : router.neighbors) {
        if (neighbor.arc != kNoArc) {
          feeders_[site_.paths.steps[site_.layout.step_of_arc(neighbor.arc)].target()] =
              kManyFeeders;
        }
      }
    };
    for (const auto& router : part.routers) {
      unchain(*router);
    }
    for (const TimedOrder& timed : part.orders) {
      if (const auto* change = std::get_if<Reconfigure>(&timed.order)) {
        unchain(*change->config);
      }
    }
  }

  /// The link that feeds a chained one, if it is in this slice.
  [[nodiscard]] std::uint32_t link_above(std::uint32_t link) const {
    if (feeders_[link] >= kFirstSourceFeeder) {
      return kNoIndex;
    }
    const Step above = site_.paths.steps[2 * feeders_[link]];
    return above.is_link() ? above.target() : kNoIndex;
  }

  /// A forwarding loop could be a chain without a beginning, so one of its links needs events.
  void measure_chains() {
    std::vector<std::uint32_t>& depths = site_.paths.chain_depths;
    std::vector<bool> is_seen(depths.size());
    std::vector<std::uint32_t> climbed;
    for (std::uint32_t start = 0; start < depths.size(); ++start) {
      std::uint32_t link = start;
      for (; link != kNoIndex && !is_seen[link]; link = link_above(link)) {
        is_seen[link] = true;
        climbed.push_back(link);
      }
      const bool is_loop = std::ranges::count(climbed, link) > 0;
      if (is_loop) {
        feeders_[climbed.back()] = kManyFeeders;
      }
      for (std::uint32_t depth = link == kNoIndex ? 0 : depths[link]; !climbed.empty();
           climbed.pop_back()) {
        depth = feeders_[climbed.back()] >= kManyFeeders ? 0 : depth + 1;
        depths[climbed.back()] = depth;
      }
    }
  }

  PathCompiler& compiler_;
  const Site& site_;
  std::uint32_t first_;
  std::vector<std::uint64_t> feeders_;  // By link.
  std::vector<std::uint32_t> copies_;   // By old step.
  std::vector<Step> steps_;
  std::vector<Stop> stops_;
  std::vector<std::uint32_t> arcs_in_;
};

void PathCompiler::settle(const Site& site, std::span<Event> moving, std::span<Event> held) {
  Settler settler(*this, site);
  for (const FlowLayout& flow : site.layout.flows) {
    for (const Direction direction : kDirections) {
      if (flow.sends[index(direction)]) {
        const std::uint32_t root = settler.keep(flow.begin(direction));
        site.paths.steps[flow.begin(direction)] = {StepKind::kJump, root};
      }
    }
  }
  const auto keep = [&](std::uint32_t& step) {
    step = step < first_step_ ? step : settler.keep(step);
  };
  for (Gates::Neighbour& neighbour : site.paths.gates.neighbours) {
    std::ranges::for_each(neighbour.entry_steps, keep);
  }
  for (Event& event : moving) {
    if (event.is_of_flow()) {
      keep(event.place);
    }
  }
  for (Event& packet : held) {
    packet.place = packet.is_of_flow() ? settler.keep_held(packet.place) : packet.place;
  }
  settler.finish();
  is_settled_ = true;
}

}  // namespace fedsim
