#include "scenarios/routing/plan/igp_area.hpp"

#include <algorithm>
#include <functional>
#include <map>
#include <queue>
#include <set>
#include <utility>

namespace fedsim {

IgpArea::IgpArea(const Scenario& scenario, std::span<const Member> members,
                 const SubnetBlocks& blocks)
    : records_(members.size()), held_(members.size()) {
  for (const Member& member : members) {
    routers_.push_back(member.router);
  }
  list_prefixes(members, blocks);

  std::map<std::size_t, std::uint32_t> slots;  // By link.
  for (std::size_t place = 0; place < members.size(); ++place) {
    for (const Advertisement& said : members[place].advertisements) {
      Record& record = records_[place].emplace_back();
      for (const auto& [arc, cost] : said.links) {
        if (std::ranges::binary_search(routers_, scenario.head(arc))) {
          const std::uint32_t slot =
              slots.try_emplace(link_of(arc), 2 * slots.size()).first->second + index(arc) % 2;
          record.edges.push_back({arc, cost, place_of(scenario.head(arc)), slot});
        }
      }
      for (const auto& [prefix, is_external, cost] : said.networks) {
        record.stubs.push_back({place_of(prefix), cost, is_external});
      }
    }
  }
  is_listed_.resize(2 * slots.size());
  forget();
}

std::uint32_t IgpArea::place_of(NodeId router) const {
  return static_cast<std::uint32_t>(std::ranges::lower_bound(routers_, router) - routers_.begin());
}

std::uint32_t IgpArea::place_of(Prefix prefix) const {
  return static_cast<std::uint32_t>(std::ranges::lower_bound(prefixes_, prefix) -
                                    prefixes_.begin());
}

void IgpArea::list_prefixes(std::span<const Member> members, const SubnetBlocks& blocks) {
  for (const Member& member : members) {
    for (const Advertisement& said : member.advertisements) {
      for (const Advertisement::Network& network : said.networks) {
        prefixes_.push_back(network.prefix);
      }
    }
  }
  const auto put_in_order = [this] {
    std::ranges::sort(prefixes_);
    prefixes_.erase(std::unique(prefixes_.begin(), prefixes_.end()), prefixes_.end());
  };
  put_in_order();

  const std::vector<SubnetBlocks::Block> possible = blocks.blocks_of(prefixes_);
  for (const SubnetBlocks::Block& block : possible) {
    prefixes_.push_back(block.whole);
  }
  put_in_order();
  for (const auto& [whole, lower, upper, until] : possible) {
    blocks_.push_back({place_of(whole), place_of(lower), place_of(upper), until});
  }
}

std::vector<Time> IgpArea::split_times() const {
  std::set<Time> times;
  for (const Block& block : blocks_) {
    if (block.until < kNever) {
      times.insert(block.until);
    }
  }
  return {times.begin(), times.end()};
}

void IgpArea::hold(std::uint32_t place, std::uint32_t version) {
  for (const Edge& edge : records_[place][std::exchange(held_[place], version)].edges) {
    is_listed_[edge.slot] = 0;
  }
  for (const Edge& edge : records_[place][version].edges) {
    is_listed_[edge.slot] = 1;
  }
}

void IgpArea::forget() {
  for (std::uint32_t place = 0; place < routers_.size(); ++place) {
    hold(place, 0);
  }
  table_.clear();
  for (const Prefix prefix : prefixes_) {
    table_.push_back({.prefix = prefix});
  }
}

void IgpArea::learn(NodeId origin, std::uint32_t version) {
  hold(place_of(origin), version);
}

std::vector<IgpArea::Way> IgpArea::ways_to_routers(std::uint32_t root) const {
  using Label = std::pair<std::uint64_t, std::uint32_t>;
  std::priority_queue<Label, std::vector<Label>, std::greater<>> waiting;
  std::vector<Way> ways(routers_.size());
  ways[root] = {0, 0, 0};
  waiting.emplace(0, root);
  while (!waiting.empty()) {
    const auto [distance, place] = waiting.top();
    waiting.pop();
    if (distance != ways[place].distance) {
      continue;
    }
    for (const Edge& edge : records_[place][held_[place]].edges) {
      const Way way{0, distance + edge.cost,
                    place == root ? index(edge.arc) + 1 : ways[place].arc_rank};
      // A link counts only if both its ends list it.
      if (is_listed_[edge.slot ^ 1U] != 0 && way < ways[edge.head]) {
        if (std::exchange(ways[edge.head], way).distance != way.distance) {
          waiting.emplace(way.distance, edge.head);
        }
      }
    }
  }
  return ways;
}

std::vector<IgpRoute> IgpArea::routes_of(NodeId router) const {
  const std::vector<Way> to_routers = ways_to_routers(place_of(router));
  std::vector<Way> best(prefixes_.size());
  for (std::size_t place = 0; place < routers_.size(); ++place) {
    if (to_routers[place].distance == kFar) {
      continue;
    }
    for (const Stub& stub : records_[place][held_[place]].stubs) {
      Way way = to_routers[place];
      if (stub.is_external) {
        way.external_rank = stub.cost + 1;
      } else {
        way.distance += stub.cost;
      }
      best[stub.prefix] = std::min(best[stub.prefix], way);
    }
  }
  std::vector<IgpRoute> routes(prefixes_.size());
  for (std::size_t at = 0; at < prefixes_.size(); ++at) {
    IgpRoute& route = routes[at];
    route.prefix = prefixes_[at];
    if (const auto [external_rank, distance, arc_rank] = best[at]; arc_rank > 0) {
      route.arc = id_at<ArcId>(arc_rank - 1);
      route.cost = static_cast<std::uint32_t>(external_rank > 0 ? external_rank - 1 : distance);
    }
  }
  return routes;
}

std::vector<IgpRoute> IgpArea::update_table(NodeId router, Time now) {
  std::vector<IgpRoute> routes = routes_of(router);
  for (const auto& [whole, lower, upper, until] : blocks_) {
    if (now < until && routes[whole].arc == kNoArc && routes[lower].arc == routes[upper].arc &&
        routes[lower].cost == routes[upper].cost) {
      routes[whole].arc = std::exchange(routes[lower].arc, kNoArc);
      routes[whole].cost = std::exchange(routes[lower].cost, 0);
      routes[upper] = {.prefix = prefixes_[upper]};
    }
  }
  std::vector<IgpRoute> changes;
  for (std::size_t at = 0; at < routes.size(); ++at) {
    if (routes[at] != table_[at]) {
      changes.push_back(routes[at]);
    }
  }
  table_ = std::move(routes);
  return changes;
}

}  // namespace fedsim
