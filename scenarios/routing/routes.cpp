#include "scenarios/routing/routes.hpp"

#include <algorithm>
#include <string>
#include <tuple>
#include <utility>

#include "common/errors/errors.hpp"
#include "common/errors/interrupt.hpp"
#include "common/random/random_stream.hpp"
#include "common/text/printable.hpp"
#include "scenarios/routing/path_search.hpp"
#include "scenarios/routing/routing_core.hpp"

namespace fedsim {
namespace {

/// A flow that crosses the core. The anchor is the end that more such flows have in common.
struct CoreCrossing {
  std::uint32_t anchor = 0;
  std::uint32_t partner = 0;
  FlowId flow{};

  friend auto operator<=>(const CoreCrossing&, const CoreCrossing&) = default;
};

std::vector<CoreCrossing> sorted_core_crossings(const Scenario& scenario, const RoutingCore& core) {
  std::vector<CoreCrossing> crossings;
  std::vector<std::uint32_t> flows_at(core.size());
  for (std::size_t flow = 0; flow < scenario.flows.size(); ++flow) {
    const std::uint32_t from = core.root(scenario.flows[flow].from);
    const std::uint32_t to = core.root(scenario.flows[flow].to);
    if (from != to) {
      crossings.push_back({from, to, id_at<FlowId>(flow)});
      ++flows_at[from];
      ++flows_at[to];
    }
  }
  for (auto& [anchor, partner, flow] : crossings) {
    if (std::tie(flows_at[anchor], anchor) < std::tie(flows_at[partner], partner)) {
      std::swap(anchor, partner);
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

void check_route_total(std::size_t hops) {
  constexpr std::size_t kMaxHops = 1'000'000'000;
  if (hops > kMaxHops) {
    throw InputError("the flows' paths have more than " + std::to_string(kMaxHops) +
                     " hops in all; use fewer flows");
  }
}

/// Hops listed by the node that they leave, in time proportional to their number.
class NextHops {
 public:
  explicit NextHops(std::size_t core_size) : last_from_(core_size, kNoHop) {}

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

  /// In the order of their links, and valid until the next call.
  [[nodiscard]] std::span<const CoreHop> from(std::uint32_t node) {
    found_.clear();
    for (std::uint32_t hop = last_from_[node]; hop != kNoHop; hop = previous_[hop]) {
      found_.push_back(hops_[hop]);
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
        search_(core),
        next_hops_(core.size()),
        stretches_(2 * scenario.flows.size()) {
    for_each_crossing_run(sorted_core_crossings(scenario, core), &CoreCrossing::anchor,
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
    std::size_t partners = 0;
    for_each_crossing_run(crossings, &CoreCrossing::partner, [&](auto) { ++partners; });
    search_.set_anchor(crossings.front().anchor, partners);
    for_each_crossing_run(crossings, &CoreCrossing::partner,
                          [this](auto same_pair) { route_pair(same_pair); });
  }

  void route_pair(std::span<const CoreCrossing> crossings) {
    const auto [anchor, partner, first_flow] = crossings.front();
    next_hops_.assign(search_.hops_to(partner));
    if (next_hops_.empty()) {
      const FlowSpec& flow = scenario_.flows[index(first_flow)];
      throw InputError("flow '" + printable(flow.name) + "' has no path from '" +
                       printable(scenario_.nodes[index(flow.from)].name) + "' to '" +
                       printable(scenario_.nodes[index(flow.to)].name) + "'");
    }
    route_one_way(crossings, anchor, partner);
    next_hops_.reverse();
    route_one_way(crossings, partner, anchor);
  }

  /// Sets those paths of the crossings that lead from `start` to `end`.
  void route_one_way(std::span<const CoreCrossing> crossings, std::uint32_t start,
                     std::uint32_t end) {
    Stretch stretch;
    for (const CoreCrossing& crossing : crossings) {
      const FlowSpec& flow = scenario_.flows[index(crossing.flow)];
      const bool back = core_.root(flow.from) != start;
      if (back && !flow.traffic.uses_tcp()) {
        continue;
      }
      if (stretch.length == 0 || scenario_.multipath == Multipath::kFlowHash) {
        stretch = walk(start, end, crossing.flow);
      }
      stretches_[2 * std::size_t{index(crossing.flow)} + (back ? 1 : 0)] = stretch;
    }
  }

  Stretch walk(std::uint32_t start, std::uint32_t end, FlowId flow) {
    const std::size_t first = arcs_.size();
    for (std::uint32_t node = start; node != end;) {
      const CoreHop& hop = choose(next_hops_.from(node), flow);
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
    RandomStream hash = RandomStream(0, index(flow), Purpose::kRouteChoice).branch(index(node));
    return next_hops[hash.below(next_hops.size())];
  }

  const Scenario& scenario_;
  const RoutingCore& core_;
  PathSearch search_;
  NextHops next_hops_;
  std::vector<Stretch> stretches_;
  std::vector<ArcId> arcs_;
};

}  // namespace

Routes compute_routes(const Scenario& scenario) {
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
