#include "scenarios/routing/routes.hpp"

#include <algorithm>
#include <string>
#include <tuple>
#include <utility>

#include "common/errors/errors.hpp"
#include "common/errors/interrupt.hpp"
#include "common/random/random_stream.hpp"
#include "common/text/printable.hpp"
#include "scenarios/routing/air_links.hpp"
#include "scenarios/routing/pair_search.hpp"
#include "scenarios/routing/routing_core.hpp"
#include "scenarios/routing/twin_classes.hpp"

namespace fedsim {
namespace {

/// A flow that crosses the core between two classes of twins. The anchor is the class that more
/// such flows have in common.
struct CoreCrossing {
  std::uint32_t anchor = 0;
  std::uint32_t partner = 0;
  std::uint32_t anchor_node = 0;
  std::uint32_t partner_node = 0;
  FlowId flow{};

  friend auto operator<=>(const CoreCrossing&, const CoreCrossing&) = default;
};

std::vector<CoreCrossing> sorted_core_crossings(const Scenario& scenario, const RoutingCore& core,
                                                const TwinClasses& twins) {
  std::vector<CoreCrossing> crossings;
  std::vector<std::uint32_t> flows_at(twins.count());
  for (std::size_t flow = 0; flow < scenario.flows.size(); ++flow) {
    const std::uint32_t from = core.root(scenario.flows[flow].from);
    const std::uint32_t to = core.root(scenario.flows[flow].to);
    if (from != to) {
      crossings.push_back(
          {twins.class_of(from), twins.class_of(to), from, to, id_at<FlowId>(flow)});
      ++flows_at[twins.class_of(from)];
      ++flows_at[twins.class_of(to)];
    }
  }
  for (auto& [anchor, partner, anchor_node, partner_node, flow] : crossings) {
    if (std::tie(flows_at[anchor], anchor) < std::tie(flows_at[partner], partner)) {
      std::swap(anchor, partner);
      std::swap(anchor_node, partner_node);
    }
  }
  std::sort(crossings.begin(), crossings.end());
  return crossings;
}

/// Calls `visit` with each run of crossings that agree in `key`.
void for_each_crossing_run(std::span<const CoreCrossing> crossings,
                           std::uint32_t CoreCrossing::*key, const auto& visit) {
  while (!crossings.empty()) {
    const auto end = std::ranges::upper_bound(crossings, crossings.front().*key, {}, key);
    visit(std::span(crossings.begin(), end));
    crossings = {end, crossings.end()};
  }
}

std::size_t count_crossing_pairs(std::span<const CoreCrossing> crossings) {
  std::size_t pairs = 0;
  for_each_crossing_run(crossings, &CoreCrossing::anchor, [&pairs](auto of_anchor) {
    for_each_crossing_run(of_anchor, &CoreCrossing::partner, [&pairs](auto) { ++pairs; });
  });
  return pairs;
}

void check_route_total(std::size_t hops) {
  constexpr std::size_t kMaxHops = 1'000'000'000;
  if (hops > kMaxHops) {
    throw InputError("the flows' paths have more than " + std::to_string(kMaxHops) +
                     " hops in all; use fewer flows");
  }
}

/// Hops between classes, listed by the class that they leave in time proportional to their number.
class NextHops {
 public:
  explicit NextHops(const TwinClasses& twins) : twins_(twins), last_from_(twins.count(), kNoHop) {}

  [[nodiscard]] bool empty() const { return hops_.empty(); }

  void assign(std::vector<CoreHop> hops) {
    unlist();
    hops_ = std::move(hops);
    list();
  }
  void reverse() {
    unlist();
    std::ranges::transform(hops_, hops_.begin(), &CoreHop::reversed);
    list();
  }

  /// A node's next hops to `end`, in the order of their links. Valid until the next call.
  [[nodiscard]] std::span<const CoreHop> from(std::uint32_t node, std::uint32_t end) {
    found_.clear();
    for (std::uint32_t hop = last_from_[twins_.class_of(node)]; hop != kNoHop;
         hop = previous_[hop]) {
      twins_.expand(hops_[hop], node, end, found_);
    }
    std::ranges::sort(found_, {}, &CoreHop::arc);
    found_.erase(std::unique(found_.begin(), found_.end()), found_.end());
    return found_;
  }

 private:
  static constexpr std::uint32_t kNoHop = UINT32_MAX;

  void list() {
    previous_.resize(hops_.size());
    for (std::uint32_t hop = 0; hop < hops_.size(); ++hop) {
      previous_[hop] = std::exchange(last_from_[hops_[hop].tail], hop);
    }
  }
  void unlist() {
    for (const CoreHop& hop : hops_) {
      last_from_[hop.tail] = kNoHop;
    }
  }

  const TwinClasses& twins_;
  std::vector<CoreHop> hops_;
  std::vector<std::uint32_t> last_from_;
  std::vector<std::uint32_t> previous_;
  std::vector<CoreHop> found_;
};

/// The part of every path that lies in the core.
class CorePaths {
 public:
  CorePaths(const Scenario& scenario, const RoutingCore& core)
      : scenario_(scenario),
        core_(core),
        twins_(core.graph(scenario)),
        crossings_(sorted_core_crossings(scenario, core, twins_)),
        search_(twins_.merged(), count_crossing_pairs(crossings_)),
        next_hops_(twins_),
        stretches_(2 * scenario.flows.size()) {
    for_each_crossing_run(crossings_, &CoreCrossing::anchor,
                          [this](auto crossings) { route_anchor(crossings); });
  }

  [[nodiscard]] std::span<const ArcId> path(FlowId flow, Direction direction) const {
    const Stretch stretch = stretches_[2 * std::size_t{index(flow)} + index(direction)];
    return std::span(arcs_).subspan(stretch.start, stretch.length);
  }

 private:
  struct Stretch {
    std::uint32_t start = 0;
    std::uint32_t length = 0;
  };

  void route_anchor(std::span<const CoreCrossing> crossings) {
    check_interrupt();
    search_.set_anchor(crossings.front().anchor, count_crossing_pairs(crossings));
    for_each_crossing_run(crossings, &CoreCrossing::partner,
                          [this](auto same_pair) { route_pair(same_pair); });
  }

  void route_pair(std::span<const CoreCrossing> crossings) {
    const CoreCrossing& first = crossings.front();
    next_hops_.assign(first.anchor == first.partner ? twins_.hops_within(first.anchor)
                                                    : search_.hops_to(first.partner));
    if (next_hops_.empty()) {
      const FlowSpec& flow = scenario_.flows[index(first.flow)];
      throw InputError("flow '" + printable(flow.name) + "' has no path from '" +
                       printable(scenario_.nodes[index(flow.from)].name) + "' to '" +
                       printable(scenario_.nodes[index(flow.to)].name) + "'");
    }
    route_one_way(crossings, &CoreCrossing::anchor_node, &CoreCrossing::partner_node);
    next_hops_.reverse();
    route_one_way(crossings, &CoreCrossing::partner_node, &CoreCrossing::anchor_node);
  }

  /// Sets those paths of the crossings that lead from `start` to `end`.
  void route_one_way(std::span<const CoreCrossing> crossings, std::uint32_t CoreCrossing::*start,
                     std::uint32_t CoreCrossing::*end) {
    Stretch stretch;
    std::pair<std::uint32_t, std::uint32_t> walked;
    for (const CoreCrossing& crossing : crossings) {
      const FlowSpec& flow = scenario_.flows[index(crossing.flow)];
      const bool back = core_.root(flow.from) != crossing.*start;
      if (back && !flow.traffic.uses_tcp()) {
        continue;
      }
      const std::pair ends(crossing.*start, crossing.*end);
      if (ends != walked || scenario_.multipath == Multipath::kFlowHash) {
        stretch = walk(ends.first, ends.second, crossing.flow);
        walked = ends;
      }
      stretches_[2 * std::size_t{index(crossing.flow)} + (back ? 1 : 0)] = stretch;
    }
  }

  Stretch walk(std::uint32_t start, std::uint32_t end, FlowId flow) {
    const std::size_t first = arcs_.size();
    for (std::uint32_t node = start; node != end;) {
      const CoreHop& hop = choose(next_hops_.from(node, end), flow);
      arcs_.push_back(hop.arc);
      node = hop.head;
    }
    check_route_total(arcs_.size());
    return {static_cast<std::uint32_t>(first), static_cast<std::uint32_t>(arcs_.size() - first)};
  }

  /// Picks one of a node's next hops of equal cost, which come in the order of their links.
  [[nodiscard]] const CoreHop& choose(std::span<const CoreHop> next_hops, FlowId flow) const {
    if (scenario_.multipath == Multipath::kOff || next_hops.size() == 1) {
      return next_hops.front();
    }
    const NodeId node = scenario_.tail(next_hops.front().arc);
    return next_hops[hashed_choice(flow, node, next_hops.size())];
  }

  const Scenario& scenario_;
  const RoutingCore& core_;
  TwinClasses twins_;
  std::vector<CoreCrossing> crossings_;
  PairSearch search_;
  NextHops next_hops_;
  std::vector<Stretch> stretches_;
  std::vector<ArcId> arcs_;
};

}  // namespace

std::size_t hashed_choice(FlowId flow, NodeId node, std::size_t count) {
  return RandomStream(0, index(flow), Purpose::kRouteChoice).branch(index(node)).below(count);
}

Routes compute_routes(const Scenario& scenario) {
  if (scenario.radio) {
    return compute_routes_with_air(scenario);
  }
  const RoutingCore core(scenario);
  const CorePaths core_paths(scenario, core);
  Routes routes;
  routes.path_starts.reserve(2 * scenario.flows.size() + 1);
  for (std::size_t position = 0; position < scenario.flows.size(); ++position) {
    const auto id = id_at<FlowId>(position);
    const FlowSpec& flow = scenario.flows[position];
    core.append_path(flow.from, core_paths.path(id, Direction::kForward), flow.to, routes.arcs);
    routes.path_starts.push_back(static_cast<std::uint32_t>(routes.arcs.size()));
    if (flow.traffic.uses_tcp()) {
      core.append_path(flow.to, core_paths.path(id, Direction::kBack), flow.from, routes.arcs);
    }
    routes.path_starts.push_back(static_cast<std::uint32_t>(routes.arcs.size()));
    check_route_total(routes.arcs.size());
  }
  return routes;
}

}  // namespace fedsim
