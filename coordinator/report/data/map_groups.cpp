#include "coordinator/report/data/map_groups.hpp"

#include <algorithm>
#include <array>
#include <map>
#include <numeric>

namespace fedsim {
namespace {

std::vector<std::vector<std::size_t>> neighbours_on_map(const Scenario& scenario) {
  std::vector<std::vector<std::size_t>> neighbours(scenario.nodes.size());
  for (const LinkSpec& link : scenario.links) {
    neighbours[index(link.a)].push_back(index(link.b));
    neighbours[index(link.b)].push_back(index(link.a));
  }
  return neighbours;
}

class MapGrouping {
 public:
  explicit MapGrouping(std::size_t nodes) : leaders_(nodes), sizes_(nodes, 1), count_(nodes) {
    std::iota(leaders_.begin(), leaders_.end(), 0);
  }

  [[nodiscard]] std::size_t count() const { return count_; }
  [[nodiscard]] std::size_t size_of(std::size_t node) { return sizes_[leader_of(node)]; }

  void join(std::size_t a, std::size_t b) {
    a = leader_of(a);
    b = leader_of(b);
    if (a != b) {
      leaders_[b] = a;
      sizes_[a] += sizes_[b];
      --count_;
    }
  }

  /// Joins the groups whose leaders have the same key.
  void join_by(const auto& key_of) {
    std::map<decltype(key_of(0)), std::size_t> first_with_key;
    for (std::size_t node = 0; node < leaders_.size(); ++node) {
      if (leaders_[node] == node) {
        join(first_with_key.try_emplace(key_of(node), node).first->second, node);
      }
    }
  }

  [[nodiscard]] std::vector<std::size_t> numbered() {
    std::map<std::size_t, std::size_t> numbers;
    std::vector<std::size_t> groups(leaders_.size());
    for (std::size_t node = 0; node < groups.size(); ++node) {
      groups[node] = numbers.try_emplace(leader_of(node), numbers.size()).first->second;
    }
    return groups;
  }

 private:
  std::size_t leader_of(std::size_t node) {
    while (leaders_[node] != node) {
      node = leaders_[node] = leaders_[leaders_[node]];
    }
    return node;
  }

  std::vector<std::size_t> leaders_;
  std::vector<std::size_t> sizes_;
  std::size_t count_;
};

void fold_map_leaves(const Scenario& scenario, const Partition& partition, MapGrouping& groups) {
  const auto neighbours = neighbours_on_map(scenario);
  for (std::size_t node = 0; node < neighbours.size(); ++node) {
    if (neighbours[node].size() == 1 &&
        partition.domain_of_node[node] == partition.domain_of_node[neighbours[node][0]]) {
      groups.join(neighbours[node][0], node);
    }
  }
}

/// Tries ever coarser grids, each on the groups as they were given.
void join_map_cells(const Partition& partition, const std::vector<Position>& places,
                    std::size_t most, MapGrouping& groups) {
  const auto across = std::ranges::minmax(places, {}, &Position::x);
  const auto up = std::ranges::minmax(places, {}, &Position::y);
  const double extent = std::max(across.max.x - across.min.x, up.max.y - up.min.y);
  const MapGrouping given = groups;
  for (int cells = 256; cells > 0 && extent > 0 && groups.count() > most; cells = cells * 3 / 4) {
    groups = given;
    groups.join_by([&](std::size_t node) {
      return std::array{static_cast<int>(index(partition.domain_of_node[node])),
                        static_cast<int>((places[node].x - across.min.x) / extent * cells),
                        static_cast<int>((places[node].y - up.min.y) / extent * cells)};
    });
  }
}

/// Joins neighbours under a rising limit of size, so that groups grow alike.
void join_map_neighbours(const Scenario& scenario, const Partition& partition, std::size_t most,
                         MapGrouping& groups) {
  const std::size_t nodes = scenario.nodes.size();
  for (std::size_t limit = 2; limit < 2 * nodes && groups.count() > most; limit += limit / 2) {
    for (const LinkSpec& link : scenario.links) {
      if (partition.domain_of(link.a) == partition.domain_of(link.b) &&
          groups.size_of(index(link.a)) + groups.size_of(index(link.b)) <= limit) {
        groups.join(index(link.a), index(link.b));
      }
    }
  }
}

}  // namespace

std::vector<Position> places_on_map(const Scenario& scenario) {
  const auto neighbours = neighbours_on_map(scenario);
  std::vector<std::optional<Position>> found;
  std::vector<std::size_t> reached;
  std::size_t unplaced_routers = 0;
  for (const NodeSpec& node : scenario.nodes) {
    if (node.position) {
      reached.push_back(found.size());
    } else if (!node.is_host && neighbours[found.size()].size() != 1) {
      ++unplaced_routers;
    }
    found.push_back(node.position);
  }
  if (reached.size() < 2 || reached.size() < unplaced_routers) {
    return {};
  }
  for (std::size_t next = 0; next < reached.size(); ++next) {
    for (const std::size_t neighbour : neighbours[reached[next]]) {
      if (!found[neighbour]) {
        found[neighbour] = found[reached[next]];
        reached.push_back(neighbour);
      }
    }
  }
  std::vector<Position> places;
  places.reserve(found.size());
  for (const auto& place : found) {
    places.push_back(place.value_or(*found[reached.front()]));
  }
  return places;
}

std::vector<std::size_t> groups_on_map(const Scenario& scenario, const Partition& partition,
                                       const std::vector<Position>& places, std::size_t most) {
  MapGrouping groups(scenario.nodes.size());
  if (groups.count() > most) {
    fold_map_leaves(scenario, partition, groups);
  }
  if (places.empty()) {
    join_map_neighbours(scenario, partition, most, groups);
  } else {
    join_map_cells(partition, places, most, groups);
  }
  if (groups.count() > most) {
    const std::size_t domains_per_group = (partition.domain_count() - 1) / most + 1;
    groups.join_by([&](std::size_t node) {
      return index(partition.domain_of_node[node]) / domains_per_group;
    });
  }
  return groups.numbered();
}

}  // namespace fedsim
