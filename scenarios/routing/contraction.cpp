#include "scenarios/routing/contraction.hpp"

#include <algorithm>
#include <functional>
#include <queue>
#include <utility>
#include <vector>

#include "common/errors/interrupt.hpp"

namespace fedsim {
namespace {

/// A search for a way round that gives up costs only a needless shortcut.
constexpr std::size_t kMostNodesOnWayRound = 200;

class Contraction {
 public:
  Contraction(const CoreGraph& core, std::uint64_t most_work)
      : most_work_(most_work),
        edges_(core.size()),
        levels_(core.size()),
        distances_(core.size(), kUnreachable),
        is_sought_(core.size()) {
    for (std::uint32_t node = 0; node < core.size(); ++node) {
      for (const CoreGraph::Edge& edge : core.edges(node)) {
        add_edge(node, edge.head, edge.cost);
      }
    }
  }

  std::optional<CoreGraph> run() {
    using Candidate = std::pair<double, std::uint32_t>;
    std::priority_queue<Candidate, std::vector<Candidate>, std::greater<>> candidates;
    for (std::uint32_t node = 0; node < edges_.size(); ++node) {
      candidates.emplace(0, node);
    }
    // On a map, the edges that are left grow fewer from the start. Elsewhere they multiply.
    const std::size_t most_edges = edges_left_ + edges_left_ / 2;
    while (!candidates.empty()) {
      check_interrupt();
      const std::uint32_t node = candidates.top().second;
      candidates.pop();
      find_shortcuts(node);
      if (work_ > most_work_ || edges_left_ > most_edges) {
        return std::nullopt;
      }
      // First go the nodes that need few shortcuts for their edges, evenly all over the graph.
      const double rank = levels_[node] + 4 * static_cast<double>(shortcuts_.size()) /
                                              static_cast<double>(edges_[node].size() + 1);
      if (!candidates.empty() && rank > candidates.top().first) {
        candidates.emplace(rank, node);
      } else {
        take_out(node);
      }
    }
    CoreGraph upward;
    for (const std::vector<CoreGraph::Edge>& edges : edges_) {
      upward.all_edges.insert(upward.all_edges.end(), edges.begin(), edges.end());
      upward.edge_starts.push_back(static_cast<std::uint32_t>(upward.all_edges.size()));
    }
    return upward;
  }

 private:
  struct Shortcut {
    std::uint32_t a = 0;
    std::uint32_t b = 0;
    RouteCost cost = 0;
  };
  using Label = std::pair<RouteCost, std::uint32_t>;

  void add_edge(std::uint32_t tail, std::uint32_t head, RouteCost cost) {
    if (tail == head || work_ > most_work_) {
      return;
    }
    std::vector<CoreGraph::Edge>& edges = edges_[tail];
    work_ += edges.size();
    if (const auto known = std::ranges::find(edges, head, &CoreGraph::Edge::head);
        known != edges.end()) {
      known->cost = std::min(known->cost, cost);
    } else {
      edges.push_back({cost, head});
      ++edges_left_;
    }
  }

  void take_out(std::uint32_t node) {
    for (const CoreGraph::Edge& edge : edges_[node]) {
      work_ += edges_[edge.head].size();
      std::erase_if(edges_[edge.head], [node](const auto& back) { return back.head == node; });
      levels_[edge.head] = std::max(levels_[edge.head], levels_[node] + 1);
      edges_left_ -= 2;
    }
    for (const auto& [a, b, cost] : shortcuts_) {
      add_edge(a, b, cost);
      add_edge(b, a, cost);
    }
  }

  void find_shortcuts(std::uint32_t node) {
    shortcuts_.clear();
    std::span<const CoreGraph::Edge> others = edges_[node];
    while (others.size() > 1 && work_ <= most_work_) {
      const CoreGraph::Edge first = others.front();
      others = others.subspan(1);
      search_round(node, first, others);
      for (const CoreGraph::Edge& other : others) {
        if (distances_[other.head] > first.cost + other.cost) {
          shortcuts_.push_back({first.head, other.head, first.cost + other.cost});
        }
      }
    }
  }

  /// Sets distances from one neighbour of the node towards the others, on ways that avoid it.
  void search_round(std::uint32_t node, const CoreGraph::Edge& first,
                    std::span<const CoreGraph::Edge> others) {
    for (const std::uint32_t labelled : labelled_) {
      distances_[labelled] = kUnreachable;
    }
    labelled_.clear();
    waiting_.clear();
    RouteCost horizon = 0;
    for (const CoreGraph::Edge& other : others) {
      horizon = std::max(horizon, first.cost + other.cost);
      is_sought_[other.head] = 1;
    }
    work_ += others.size();
    label(first.head, 0);
    for (std::size_t sought = others.size(), settled = 0;
         sought > 0 && settled < kMostNodesOnWayRound && !waiting_.empty();) {
      std::ranges::pop_heap(waiting_, std::greater{});
      const auto [distance, nearest] = waiting_.back();
      waiting_.pop_back();
      if (distance != distances_[nearest]) {
        continue;
      }
      ++settled;
      sought -= is_sought_[nearest];
      work_ += edges_[nearest].size();
      for (const CoreGraph::Edge& edge : edges_[nearest]) {
        const RouteCost cost = distance + edge.cost;
        if (cost <= horizon && cost < distances_[edge.head] && edge.head != node) {
          label(edge.head, cost);
        }
      }
    }
    for (const CoreGraph::Edge& other : others) {
      is_sought_[other.head] = 0;
    }
  }

  void label(std::uint32_t node, RouteCost distance) {
    distances_[node] = distance;
    labelled_.push_back(node);
    waiting_.emplace_back(distance, node);
    std::ranges::push_heap(waiting_, std::greater{});
  }

  std::uint64_t most_work_;
  std::uint64_t work_ = 0;
  /// To the nodes that are left, or that were when this one was taken out.
  std::vector<std::vector<CoreGraph::Edge>> edges_;
  std::size_t edges_left_ = 0;
  std::vector<std::uint32_t> levels_;
  std::vector<Shortcut> shortcuts_;

  std::vector<RouteCost> distances_;
  std::vector<std::uint8_t> is_sought_;
  std::vector<std::uint32_t> labelled_;
  std::vector<Label> waiting_;  // A heap.
};

}  // namespace

std::optional<CoreGraph> contract(const CoreGraph& core, std::uint64_t most_work) {
  return Contraction(core, most_work).run();
}

}  // namespace fedsim
