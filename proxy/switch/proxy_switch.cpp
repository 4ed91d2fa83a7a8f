#include "proxy/switch/proxy_switch.hpp"

#include <algorithm>
#include <utility>

#include "scenarios/routing/predicted_load.hpp"

namespace fedsim {
namespace {

/// Routers see queues this much later than flows do, so the lead is kept short.
constexpr Time kLongestUsualLead = 500ms;
constexpr int kUsualPathLinks = 4;
/// Beyond the delays and the full queues of a path, for packets that are larger than usual.
constexpr Time kLegMargin = 1s;

}  // namespace

ProxySwitch::ProxySwitch(const Scenario& scenario, const RoutingPlan& plan)
    : scenario_(scenario),
      addresses_(plan.flow_addresses),
      history_(scenario.nodes.size()),
      change_times_{Time{}},
      paths_(scenario.flows.size()),
      routes_{.outages = plan.outages} {
  Time longest{};
  for (const LinkSpec& link : scenario.links) {
    longest = std::max(longest, std::min(link.properties.delay, kMaxTime / kTimeToLive));
  }
  lead_ = std::max(kUsualPathLinks * longest, std::min(kTimeToLive * longest, kLongestUsualLead));
  learn(plan.forwarding);
  list_routes();
}

void ProxySwitch::learn(std::span<const ForwardingChange> changes) {
  for (const ForwardingChange& change : changes) {
    history_.add(change);
    if (change_times_.empty() || change_times_.back() != change.at) {
      change_times_.push_back(change.at);
    }
  }
}

std::vector<FlowId> ProxySwitch::follow(Time start, Time end) {
  std::erase_if(change_times_, [start](Time time) { return time < start; });
  const bool has_changes =
      std::ranges::any_of(change_times_, [&](Time time) { return time <= end + lead_; });
  if (!has_changes && start < next_drop_) {
    return {};
  }
  next_drop_ = kNever;
  std::vector<FlowId> moved;
  for (std::size_t at = 0; at < paths_.size(); ++at) {
    const FlowSpec& flow = scenario_.flows[at];
    const auto bytes = [&](Direction direction) {
      return usual_packet_bytes(flow.traffic, direction);
    };
    auto& [forward, back] = paths_[at];
    bool has_moved = extend(
        forward, {flow.from, flow.to, addresses_[at].to, bytes(Direction::kForward)}, start, end);
    if (flow.traffic.uses_tcp()) {
      has_moved |= extend(back, {flow.to, flow.from, addresses_[at].from, bytes(Direction::kBack)},
                          start, end);
    }
    has_moved |= drop_old(forward, start);
    has_moved |= drop_old(back, start);
    if (has_moved) {
      moved.push_back(id_at<FlowId>(at));
    }
  }
  if (!moved.empty()) {
    list_routes();
  }
  return moved;
}

bool ProxySwitch::extend(Paths& paths, const Probe& probe, Time start, Time end) const {
  const std::size_t before = paths.size();
  for (Time now = start; now < end;) {
    auto [path, valid_until] = history_.trace(scenario_, probe, now);
    if (paths.empty() || paths.back().arcs != path.arcs || paths.back().end != path.end) {
      paths.push_back(std::move(path));
    }
    now = valid_until;
  }
  return paths.size() > before;
}

bool ProxySwitch::drop_old(Paths& paths, Time now) {
  std::size_t old = 0;
  for (; old + 1 < paths.size(); ++old) {
    Time empty_at = paths[old + 1].from + kLegMargin;
    for (const ArcId arc : paths[old].arcs) {
      const LinkProperties& link = scenario_.properties(arc);
      empty_at = std::min(empty_at + link.delay + longest_wait(link), kNever);
    }
    if (empty_at > now) {
      next_drop_ = std::min(next_drop_, empty_at);
      break;
    }
  }
  paths.erase(paths.begin(), paths.begin() + static_cast<std::ptrdiff_t>(old));
  return old > 0;
}

void ProxySwitch::list_routes() {
  routes_ = {.leg_starts = {0}, .outages = std::move(routes_.outages)};
  for (const std::array<Paths, 2>& flow : paths_) {
    const std::size_t first_arc = routes_.arcs.size();
    const auto hop = [&] { return static_cast<std::uint32_t>(routes_.arcs.size() - first_arc); };
    for (const Direction direction : {Direction::kForward, Direction::kBack}) {
      for (const TracedPath& path : flow[index(direction)]) {
        const std::uint32_t first_hop = hop();
        routes_.arcs.insert(routes_.arcs.end(), path.arcs.begin(), path.arcs.end());
        routes_.legs.push_back({path.from, first_hop, hop(), direction, path.end});
      }
      routes_.path_starts.push_back(static_cast<std::uint32_t>(routes_.arcs.size()));
    }
    routes_.leg_starts.push_back(static_cast<std::uint32_t>(routes_.legs.size()));
  }
}

}  // namespace fedsim
