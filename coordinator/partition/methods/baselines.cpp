#include "coordinator/partition/methods/baselines.hpp"

#include <functional>
#include <queue>
#include <utility>

#include "common/random/random_stream.hpp"

namespace fedsim {
namespace {

constexpr std::uint32_t kNoPartYet = UINT32_MAX;

/// Gives parts turns in proportion to their shares, after a first turn for each.
class PartTurns {
 public:
  explicit PartTurns(std::span<const double> shares) : shares_(shares) {
    for (std::uint32_t part = 0; part < shares.size(); ++part) {
      waiting_.emplace(0, part);
    }
  }

  [[nodiscard]] bool over() const { return waiting_.empty(); }
  [[nodiscard]] std::uint32_t part() const { return waiting_.top().second; }
  void next() {
    const auto [fullness, last] = waiting_.top();
    waiting_.pop();
    waiting_.emplace(fullness + 1 / shares_[last], last);
  }
  /// The part takes no more turns.
  void retire() { waiting_.pop(); }

 private:
  using Turn = std::pair<double, std::uint32_t>;
  std::span<const double> shares_;
  std::priority_queue<Turn, std::vector<Turn>, std::greater<>> waiting_;
};

std::vector<std::uint32_t> shuffled_vertices(const WorkGraph& graph, std::uint64_t seed) {
  RandomStream random(seed, 0, Purpose::kPartition);
  std::vector<std::uint32_t> order;
  for (std::uint32_t vertex = 0; vertex < graph.size(); ++vertex) {
    order.push_back(vertex);
    std::swap(order.back(), order[random.below(order.size())]);
  }
  return order;
}

class ClusterGrower {
 public:
  ClusterGrower(const WorkGraph& graph, std::size_t clusters)
      : graph_(graph), parts_(graph.size(), kNoPartYet), borders_(clusters) {}

  [[nodiscard]] const Parts& parts() const { return parts_; }

  void claim(std::uint32_t vertex, std::uint32_t part) {
    parts_[vertex] = part;
    for (const WorkGraph::Edge& edge : graph_.edges(vertex)) {
      borders_[part].push(edge.to);
    }
  }

  /// Claims a free neighbour of the cluster, if there is one.
  bool grow(std::uint32_t part) {
    for (auto& border = borders_[part]; !border.empty(); border.pop()) {
      if (parts_[border.front()] == kNoPartYet) {
        claim(border.front(), part);
        return true;
      }
    }
    return false;
  }

 private:
  const WorkGraph& graph_;
  Parts parts_;
  std::vector<std::queue<std::uint32_t>> borders_;
};

}  // namespace

Parts cut_at_random(const CutProblem& problem) {
  const MergedNetwork merged(problem, problem.inseparable);
  Parts parts(merged.graph.size());
  PartTurns turns(problem.shares);
  for (const std::uint32_t vertex : shuffled_vertices(merged.graph, problem.scenario.seed)) {
    parts[vertex] = turns.part();
    turns.next();
  }
  return merged.parts_of_nodes(parts);
}

Parts grow_clusters(const CutProblem& problem) {
  const MergedNetwork merged(problem, problem.inseparable);
  const std::vector<std::uint32_t> seeds = shuffled_vertices(merged.graph, problem.scenario.seed);
  ClusterGrower clusters(merged.graph, problem.shares.size());
  for (std::uint32_t part = 0; part < problem.shares.size(); ++part) {
    clusters.claim(seeds[part], part);
  }
  for (PartTurns turns(problem.shares); !turns.over();) {
    clusters.grow(turns.part()) ? turns.next() : turns.retire();
  }
  // Islands without a seed go to the parts in turn, whole.
  PartTurns turns(problem.shares);
  for (const std::uint32_t vertex : seeds) {
    if (clusters.parts()[vertex] == kNoPartYet) {
      clusters.claim(vertex, turns.part());
      while (clusters.grow(turns.part())) {
      }
      turns.next();
    }
  }
  return merged.parts_of_nodes(clusters.parts());
}

}  // namespace fedsim
