#include "coordinator/partition/graph/refine_cut.hpp"

#include <algorithm>
#include <functional>
#include <numeric>
#include <optional>
#include <set>
#include <utility>

#include "common/errors/interrupt.hpp"
#include "coordinator/partition/graph/node_groups.hpp"

namespace fedsim {
namespace {

/// Lowers (share of the edge cost that is cut) + pressure x (variance of the parts' relative
/// loads), one vertex at a time.
class CutRefiner {
 public:
  CutRefiner(const WorkGraph& graph, std::span<const double> shares, Parts& parts)
      : graph_(graph),
        shares_(shares),
        parts_(parts),
        loads_(work_by_part(graph.work(), parts, shares.size())),
        sizes_(shares.size()),
        ties_(shares.size()),
        cost_scale_(graph.total_cost() > 0 ? 1 / graph.total_cost() : 0) {
    const ByPeriod& totals = graph.total_work();
    for (std::size_t phase = 0; phase < ByPeriod::kPeriods; ++phase) {
      const double total = totals.amounts[phase];
      phase_scales_.amounts[phase] = total > 0 ? 1 / (total * totals.total()) : 0;
    }
    for (std::uint32_t vertex = 0; vertex < graph.size(); ++vertex) {
      ++sizes_[parts[vertex]];
    }
    for (std::uint32_t part = 0; part < shares.size(); ++part) {
      by_fullness_.emplace(fullness(part), part);
    }
  }

  void fill_empty_parts() {
    std::vector<std::uint32_t> heaviest_first(graph_.size());
    std::iota(heaviest_first.begin(), heaviest_first.end(), 0);
    if (std::ranges::count(sizes_, 0) > 0) {
      std::ranges::stable_sort(heaviest_first, {},
                               [this](auto vertex) { return -graph_.work(vertex).total(); });
    }
    auto next = heaviest_first.begin();
    for (std::uint32_t part = 0; part < sizes_.size(); ++part) {
      if (sizes_[part] == 0) {
        next = std::find_if(next, heaviest_first.end(),
                            [this](auto vertex) { return sizes_[parts_[vertex]] > 1; });
        move(*next, part);
      }
    }
  }

  /// From now on, no move takes a part's load, divided by its share, above `limit`.
  void limit_loads(const ByPeriod& limit) { limit_ = limit; }

  void settle(double pressure) {
    constexpr int kMaxPasses = 4;
    constexpr double kWorthAnotherPass = 1e-3;
    for (int passes = 0; passes < kMaxPasses; ++passes) {
      if (pass(pressure) < kWorthAnotherPass) {
        break;
      }
    }
  }

 private:
  /// Offers every vertex a move, and returns how much the objective fell.
  double pass(double pressure) {
    check_interrupt();
    double gain = 0;
    for (std::uint32_t vertex = 0; vertex < graph_.size(); ++vertex) {
      if (sizes_[parts_[vertex]] > 1) {
        gain += move_if_better(vertex, pressure);
      }
    }
    return gain;
  }

  [[nodiscard]] bool has_room(std::uint32_t part, const ByPeriod& work) const {
    return !limit_ || std::ranges::equal((loads_[part] + work).amounts,
                                         (*limit_ * shares_[part]).amounts, std::less_equal<>());
  }

  [[nodiscard]] double fullness(std::uint32_t part) const {
    return loads_[part].total() / shares_[part];
  }

  /// Notes the cost of the vertex's edges into each part, and lists those parts and the emptiest.
  void find_destinations(std::uint32_t vertex) {
    for (const std::uint32_t part : destinations_) {
      ties_[part] = 0;
    }
    destinations_.assign(1, by_fullness_.begin()->second);
    for (const WorkGraph::Edge& edge : graph_.edges(vertex)) {
      const std::uint32_t part = parts_[edge.to];
      if (ties_[part] == 0) {
        destinations_.push_back(part);
      }
      ties_[part] += edge.cost;
    }
  }

  double move_if_better(std::uint32_t vertex, double pressure) {
    find_destinations(vertex);
    const ByPeriod& work = graph_.work(vertex);
    ByPeriod scaled = work;
    for (std::size_t phase = 0; phase < ByPeriod::kPeriods; ++phase) {
      scaled.amounts[phase] *= phase_scales_.amounts[phase];
    }
    const double own_square = scaled.dot(work);
    const std::uint32_t home = parts_[vertex];
    const double relief = (2 * scaled.dot(loads_[home]) - own_square) / shares_[home];
    double best_gain = 0;
    std::uint32_t best = home;
    for (const std::uint32_t part : destinations_) {
      if (part == home) {
        continue;
      }
      const double burden = (2 * scaled.dot(loads_[part]) + own_square) / shares_[part];
      const double gain = cost_scale_ * (ties_[part] - ties_[home]) + pressure * (relief - burden);
      if (gain > best_gain && has_room(part, work)) {
        best_gain = gain;
        best = part;
      }
    }
    if (best != home) {
      move(vertex, best);
    }
    return best_gain;
  }

  void move(std::uint32_t vertex, std::uint32_t part) {
    add_load(parts_[vertex], graph_.work(vertex) * -1);
    --sizes_[parts_[vertex]];
    parts_[vertex] = part;
    add_load(part, graph_.work(vertex));
    ++sizes_[part];
  }

  void add_load(std::uint32_t part, const ByPeriod& work) {
    auto entry = by_fullness_.extract({fullness(part), part});
    loads_[part] += work;
    entry.value().first = fullness(part);
    by_fullness_.insert(std::move(entry));
  }

  const WorkGraph& graph_;
  std::span<const double> shares_;
  Parts& parts_;
  std::vector<ByPeriod> loads_;
  std::vector<std::uint32_t> sizes_;
  std::set<std::pair<double, std::uint32_t>> by_fullness_;
  std::vector<double> ties_;
  std::vector<std::uint32_t> destinations_;
  double cost_scale_;
  ByPeriod phase_scales_;
  std::optional<ByPeriod> limit_;
};

/// Joins each vertex to a neighbour in its part that takes a large share of its edges' cost.
NodeGroups hubs_with_followers(const WorkGraph& graph, const Parts& parts) {
  constexpr double kFollowerShare = 0.4;
  NodeGroups groups(graph.size());
  for (std::uint32_t vertex = 0; vertex < graph.size(); ++vertex) {
    double total = 0;
    WorkGraph::Edge strongest{vertex, 0};
    for (const WorkGraph::Edge& edge : graph.edges(vertex)) {
      total += edge.cost;
      if (parts[edge.to] == parts[vertex] && edge.cost > strongest.cost) {
        strongest = edge;
      }
    }
    if (strongest.cost >= kFollowerShare * total) {
      groups.join(NodeId{vertex}, NodeId{strongest.to});
    }
  }
  return groups;
}

void tighten_within(const ByPeriod& limit, const WorkGraph& graph, std::span<const double> shares,
                    Parts& parts) {
  CutRefiner refiner(graph, shares, parts);
  refiner.limit_loads(limit);
  for (const double pressure : {0.25, 0.06, 0.015}) {
    refiner.settle(pressure);
  }
}

}  // namespace

void refine_cut(const WorkGraph& graph, std::span<const double> shares, Parts& parts) {
  CutRefiner refiner(graph, shares, parts);
  refiner.fill_empty_parts();
  // In rising steps, so that the cheap moves come first.
  for (const double pressure : {1, 4, 16}) {
    refiner.settle(pressure);
  }
}

void tighten_cut(const WorkGraph& graph, std::span<const double> shares, Parts& parts) {
  constexpr double kSlowestMayGrow = 1.1;
  const ByPeriod limit =
      slowest_load(work_by_part(graph.work(), parts, shares.size()), shares) * kSlowestMayGrow;

  // A hub gains from a move only if its followers come along, so they move as one at first.
  const NodeGroups groups = hubs_with_followers(graph, parts);
  const std::vector<std::uint32_t> group_of = groups.numbered();
  Parts group_parts(groups.count());
  std::vector<WorkGraph::Join> joins;
  for (std::uint32_t vertex = 0; vertex < graph.size(); ++vertex) {
    group_parts[group_of[vertex]] = parts[vertex];
    for (const WorkGraph::Edge& edge : graph.edges(vertex)) {
      joins.push_back({group_of[vertex], group_of[edge.to], edge.cost / 2});
    }
  }
  tighten_within(limit, {work_by_part(graph.work(), group_of, groups.count()), joins}, shares,
                 group_parts);
  parts = parts_of_members(group_of, group_parts);
  tighten_within(limit, graph, shares, parts);
}

}  // namespace fedsim
