#pragma once

#include <algorithm>
#include <cstdint>
#include <map>
#include <memory>
#include <optional>
#include <set>
#include <utility>
#include <vector>

#include "scenarios/routing/plan/routing_plan.hpp"
#include "tests/support/network_builder.hpp"

namespace fedsim::testing {

/// Distances by Floyd and Warshall, over arcs that have a cost.
class PlainDistances {
 public:
  static constexpr std::int64_t kFar = 1'000'000'000;

  PlainDistances(const Scenario& scenario, std::map<ArcId, std::int64_t> costs)
      : scenario_(scenario),
        costs_(std::move(costs)),
        table_(scenario.nodes.size(), std::vector(scenario.nodes.size(), kFar)) {
    for (const auto& [arc, cost] : costs_) {
      std::int64_t& known = table_[index(scenario.tail(arc))][index(scenario.head(arc))];
      known = std::min(known, cost);
    }
    for (std::size_t via = 0; via < table_.size(); ++via) {
      table_[via][via] = 0;
      for (auto& row : table_) {
        for (std::size_t to = 0; to < row.size(); ++to) {
          row[to] = std::min(row[to], row[via] + table_[via][to]);
        }
      }
    }
  }

  [[nodiscard]] std::int64_t between(NodeId from, NodeId to) const {
    return table_[index(from)][index(to)];
  }
  [[nodiscard]] std::vector<ArcId> first_arcs(NodeId from, NodeId to) const {
    std::vector<ArcId> arcs;
    for (const auto& [arc, cost] : costs_) {
      if (scenario_.tail(arc) == from &&
          cost + between(scenario_.head(arc), to) == between(from, to)) {
        arcs.push_back(arc);
      }
    }
    return arcs;
  }

 private:
  const Scenario& scenario_;
  std::map<ArcId, std::int64_t> costs_;
  std::vector<std::vector<std::int64_t>> table_;
};

/// Link-state routing played out a millisecond at a time: in each, every router sends its whole
/// database to its neighbours. All times are whole milliseconds, and `flooding` is at least one.
class TickingRouters {
 public:
  TickingRouters(const Scenario& scenario, int ticks)
      : scenario_(scenario),
        spec_(*scenario.routing),
        routers_(scenario.nodes.size()),
        views_(ticks) {
    for (int tick = 0; tick < ticks; ++tick) {
      follow_events(tick);
      for (std::uint32_t node = 0; node < routers_.size(); ++node) {
        run_router(NodeId{node}, tick);
        views_[tick].push_back(routers_[node].view);
      }
      history_.push_back(routers_);
    }
  }

  /// The links that a router's table avoids; none if it has no table.
  [[nodiscard]] const std::optional<std::set<std::size_t>>& view(int tick, NodeId node) const {
    return views_[tick][index(node)];
  }
  [[nodiscard]] bool is_out(int tick, std::size_t link) const { return out_[tick].contains(link); }

 private:
  struct Said {
    int tick = 0;
    std::set<std::size_t> dead;
  };
  struct Router {
    bool is_on = true;
    bool has_synchronised = true;
    int started = 0;
    int spf_due = -1;
    std::map<NodeId, Said> database;
    std::optional<std::set<std::size_t>> view;
  };

  static int ticks_in(Time time) { return static_cast<int>(time / 1ms); }

  void follow_events(int tick) {
    for (const LinkEvent& event : spec_.link_events) {
      if (ticks_in(event.at) == tick && event.is_up) {
        down_.erase(event.link);
      } else if (ticks_in(event.at) == tick) {
        down_.insert(event.link);
      }
    }
    for (const auto& [at, node, order] : spec_.orders) {
      const bool is_on = std::get<SwitchPower>(order).is_on;
      if (ticks_in(at) == tick && is_on != routers_[index(node)].is_on) {
        routers_[index(node)] = {.is_on = is_on, .has_synchronised = false, .started = tick};
      }
    }
    std::set<std::size_t>& out = out_.emplace_back(down_);
    for (std::size_t link = 0; link < scenario_.links.size(); ++link) {
      if (!routers_[index(scenario_.links[link].a)].is_on ||
          !routers_[index(scenario_.links[link].b)].is_on) {
        out.insert(link);
      }
    }
  }

  [[nodiscard]] std::set<std::size_t> links_out_at(NodeId node, int tick) const {
    std::set<std::size_t> links = out_[tick];
    std::erase_if(links, [&](std::size_t link) {
      const LinkSpec& ends = scenario_.links[link];
      return ends.a == ends.b || (ends.a != node && ends.b != node);
    });
    return links;
  }

  /// Returns whether there was news.
  bool listen(ArcId arc, int tick) {
    const int sent = tick - ticks_in(spec_.timers.flooding + scenario_.properties(arc).delay);
    for (int then = std::max(0, sent - ticks_in(spec_.timers.detection)); then <= tick; ++then) {
      if (sent < 0 || is_out(then, link_of(arc))) {
        return false;
      }
    }
    Router& router = routers_[index(scenario_.head(arc))];
    bool has_news = !std::exchange(router.has_synchronised, true);
    for (const auto& [origin, said] : history_[sent][index(scenario_.tail(arc))].database) {
      if (said.tick > router.database.at(origin).tick) {
        router.database[origin] = said;
        has_news = true;
      }
    }
    return has_news;
  }

  void run_router(NodeId node, int tick) {
    Router& router = routers_[index(node)];
    if (!router.is_on) {
      return;
    }
    for (std::uint32_t origin = 0; origin < routers_.size() && tick == router.started; ++origin) {
      router.database[NodeId{origin}] = {0, links_out_at(NodeId{origin}, 0)};
    }
    const std::set<std::size_t> dead =
        links_out_at(node, std::max(router.started, tick - ticks_in(spec_.timers.detection)));
    bool has_news = tick == router.started || dead != router.database[node].dead;
    if (has_news) {
      router.database[node] = {tick, dead};
    }
    for (std::uint32_t arc = 0; arc < scenario_.arc_count(); ++arc) {
      if (scenario_.head(ArcId{arc}) == node && scenario_.tail(ArcId{arc}) != node) {
        has_news |= listen(ArcId{arc}, tick);
      }
    }
    if (has_news && router.has_synchronised && router.spf_due < tick) {
      router.spf_due = tick == 0 ? 0 : tick + ticks_in(spec_.timers.spf);
    }
    if (router.spf_due == tick) {
      router.view = std::set<std::size_t>{};
      for (const auto& [origin, said] : router.database) {
        router.view->insert(said.dead.begin(), said.dead.end());
      }
    }
  }

  const Scenario& scenario_;
  const RoutingSpec& spec_;
  std::set<std::size_t> down_;
  std::vector<std::set<std::size_t>> out_;
  std::vector<Router> routers_;
  std::vector<std::vector<Router>> history_;
  std::vector<std::vector<std::optional<std::set<std::size_t>>>> views_;
};

inline RoutingSpec& add_routing(Scenario& scenario) {
  const auto spec = std::make_shared<RoutingSpec>();
  scenario.routing = spec;
  return *spec;
}

inline constexpr int kRandomFailureTicks = 70;

/// A small network whose links and routers fail and return faster than routing follows.
inline RoutingSpec& make_failing_network(Scenario& scenario, RandomStream& random) {
  const std::size_t nodes = 2 + random.below(9);
  scenario = random_connected_network(nodes, random.below(nodes + 2), random);
  for (LinkSpec& link : scenario.links) {
    link.weight = static_cast<double>(1 + random.below(2));
    link.properties.delay = static_cast<int>(random.below(4)) * 1ms;
  }
  RoutingSpec& spec = add_routing(scenario);
  spec.timers = {one_of<Time>(random, {0ms, 2ms, 6ms}), 1ms, one_of<Time>(random, {0ms, 1ms, 5ms})};
  std::set<std::uint32_t> down;
  std::set<NodeId> off;
  const auto flip = [](auto& set, auto item) {
    return !set.insert(item).second && set.erase(item);
  };
  for (Time at = one_of<Time>(random, {0ms, 3ms}); at < 40ms;
       at += static_cast<int>(1 + random.below(8)) * 1ms) {
    const bool repairs = random.below(2) == 0;
    if (random.below(3) > 0) {
      const auto link = static_cast<std::uint32_t>(
          repairs && !down.empty() ? *down.begin() : random.below(scenario.links.size()));
      spec.link_events.push_back({at, link, flip(down, link)});
    } else {
      const NodeId node =
          repairs && !off.empty() ? *off.begin() : id_at<NodeId>(random.below(nodes));
      spec.orders.push_back({at, node, SwitchPower{flip(off, node)}});
    }
  }
  return spec;
}

}  // namespace fedsim::testing
