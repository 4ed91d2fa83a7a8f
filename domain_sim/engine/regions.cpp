#include "domain_sim/engine/regions.hpp"

#include <algorithm>
#include <bit>
#include <boost/pending/disjoint_sets.hpp>
#include <limits>
#include <map>

namespace fedsim {
namespace {

/// The places at which events happen are the links, and after them the two ends of each flow.
class PlaceGraph {
 public:
  explicit PlaceGraph(const Network& network)
      : network_(network),
        layout_(network.layout()),
        weights_(layout_.links.size() + 2 * layout_.flows.size()),
        groups_(weights_.size()) {
    place_of_step_.reserve(network.steps.size());
    for (std::uint32_t flow = 0; flow < layout_.flows.size(); ++flow) {
      for (const Direction direction : kDirections) {
        follow(flow, direction);
      }
      if (layout_.slice.flows[flow].role == FlowRole::kReplay) {
        link_up(end_of(flow, Direction::kForward), end_of(flow, Direction::kBack), Time{});
      }
    }
  }

  /// Joins places over ever longer passages, for as long as no group grows too large.
  [[nodiscard]] std::optional<Regions> cut() {
    std::vector<std::uint32_t> group_of_place = present_groups();
    if (group_of_place.empty()) {
      return std::nullopt;
    }
    for (const auto& [magnitude, passages] : passages_) {
      for (const Passage& passage : passages) {
        groups_.union_set(passage.from, passage.to);
      }
      std::vector<std::uint32_t> larger = present_groups();
      if (larger.empty()) {
        return pack(group_of_place, std::ranges::min(passages, {}, &Passage::delay).delay);
      }
      group_of_place = std::move(larger);
    }
    return pack(group_of_place, kNever);
  }

 private:
  /// An event at one place can cause one at the other, after the delay at the earliest.
  struct Passage {
    std::uint32_t from = 0;
    std::uint32_t to = 0;
    Time delay{};
  };

  [[nodiscard]] std::uint32_t end_of(std::uint32_t flow, Direction sending) const {
    return static_cast<std::uint32_t>(layout_.links.size()) + 2 * flow + index(sending);
  }

  void link_up(std::uint32_t from, std::uint32_t to, Time delay) {
    if (delay == Time{}) {
      groups_.union_set(from, to);
    } else {
      passages_[std::bit_width(static_cast<std::uint64_t>(delay.count()))].push_back(
          {from, to, delay});
    }
  }

  void follow(std::uint32_t flow, Direction direction) {
    const FlowLayout& bounds = layout_.flows[flow];
    // The place whose event carries the packet. Mail comes between events, and so from none.
    std::uint32_t carrier = bounds.sends[index(direction)] ? end_of(flow, direction) : kNoIndex;
    Time delay{};
    const auto stop_at = [&](std::uint32_t place) {
      if (carrier != kNoIndex) {
        link_up(carrier, place, delay);
      }
      carrier = place;
      delay = {};
    };
    for (std::uint32_t at = bounds.begin(direction); at < bounds.end(direction); ++at) {
      const Step& step = network_.steps[at];
      if (step.kind() == StepKind::kLink) {
        const Transmitter& transmitter = network_.transmitters[step.target()];
        if (transmitter.chain_depth == 0 || carrier == kNoIndex) {
          stop_at(step.target());
        } else {
          link_up(carrier, step.target(), Time{});
        }
        delay = std::min(delay + transmitter.delay, kMaxTime);
      } else if (step.kind() == StepKind::kSink && layout_.slice.flows[flow].has_loop()) {
        stop_at(end_of(flow, opposite(direction)));
      }
      place_of_step_.push_back(carrier == kNoIndex ? end_of(flow, direction) : carrier);
      ++weights_[place_of_step_.back()];
      carrier = step.ends_path() ? kNoIndex : carrier;
    }
  }

  /// Empty if one group has most of the steps.
  [[nodiscard]] std::vector<std::uint32_t> present_groups() {
    std::vector<std::uint32_t> group_of_place(weights_.size());
    std::vector<std::uint32_t> steps(weights_.size());
    for (std::size_t place = 0; place < weights_.size(); ++place) {
      group_of_place[place] = static_cast<std::uint32_t>(groups_.find_set(place));
      steps[group_of_place[place]] += weights_[place];
    }
    if (std::ranges::max(steps) > 0.6 * static_cast<double>(place_of_step_.size())) {
      return {};
    }
    return group_of_place;
  }

  /// Small groups share a region, since each turn has its cost.
  [[nodiscard]] Regions pack(const std::vector<std::uint32_t>& group_of_place,
                             Time lookahead) const {
    constexpr Regions::Id kUnpacked = std::numeric_limits<Regions::Id>::max();
    std::vector<std::uint32_t> steps(weights_.size());
    for (const std::uint32_t place : place_of_step_) {
      ++steps[group_of_place[place]];
    }
    Regions regions{.count = 1, .lookahead = lookahead};
    std::vector<Regions::Id> region_of_group(weights_.size(), kUnpacked);
    std::size_t filled = 0;
    const auto region_of = [&](std::size_t place) {
      const std::uint32_t group = group_of_place[place];
      if (region_of_group[group] == kUnpacked) {
        if (filled > 0 && steps[group] > 0 && filled + steps[group] > Regions::kCachedSteps &&
            regions.count < kUnpacked) {
          ++regions.count;
          filled = 0;
        }
        filled += steps[group];
        region_of_group[group] = static_cast<Regions::Id>(regions.count - 1);
      }
      return region_of_group[group];
    };
    regions.of_step.reserve(place_of_step_.size());
    for (const std::uint32_t place : place_of_step_) {
      regions.of_step.push_back(region_of(place));
    }
    for (std::size_t link = 0; link < layout_.links.size(); ++link) {
      regions.of_link.push_back(region_of(link));
    }
    return regions;
  }

  const Network& network_;
  const Layout& layout_;
  std::vector<std::uint32_t> weights_;  // The steps that each place's events carry out.
  boost::disjoint_sets_with_storage<> groups_;
  std::vector<std::uint32_t> place_of_step_;
  std::map<std::uint64_t, std::vector<Passage>> passages_;  // By the magnitude of their delay.
};

}  // namespace

Regions::Id Regions::of(const Event& event, const Layout& layout) const {
  if (event.is_packet()) {
    return of_step[event.place];
  }
  if (event.kind == EventKind::kDequeue) {
    return of_link[event.place];
  }
  const bool is_server = event.kind == EventKind::kTimeout && event.data % 2 == 1;
  return of_step[layout.flows[event.place].begin(is_server ? Direction::kBack
                                                           : Direction::kForward)];
}

std::optional<Regions> find_regions(const Network& network) {
  const Slice& slice = network.layout().slice;
  const auto changes_path = [](const Step& step) {
    return step.kind() == StepKind::kFork || step.kind() == StepKind::kSwitch;
  };
  if (network.steps.size() < 2 * Regions::kCachedSteps || slice.routed || slice.radio ||
      std::ranges::any_of(network.steps, changes_path)) {
    return std::nullopt;
  }
  return PlaceGraph(network).cut();
}

}  // namespace fedsim
