#include "coordinator/partition/graph/metis_cut.hpp"

#include <fcntl.h>
#include <metis.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <csignal>
#include <cstdio>
#include <functional>
#include <mutex>

#include "common/errors/errors.hpp"
#include "common/errors/interrupt.hpp"

namespace fedsim {
namespace {

/// METIS adds up weights in 32 bits, and multiplies some of the sums by small factors.
constexpr double kMetisWeightTotal = 1 << 27;

/// Shields the process from METIS, which prints complaints to standard output, jumps out of its
/// own handler on SIGTERM, leaves signal handlers one-shot, and shares the state of rand().
class MetisShield {
 public:
  MetisShield() {
    sigset_t terminate;
    sigemptyset(&terminate);
    sigaddset(&terminate, SIGTERM);
    pthread_sigmask(SIG_BLOCK, &terminate, &mask_);
    sigaction(SIGTERM, nullptr, &on_terminate_);
    sigaction(SIGABRT, nullptr, &on_abort_);
    std::fflush(stdout);
    if (const int sink = open("/dev/null", O_WRONLY | O_CLOEXEC); sink >= 0) {
      dup2(sink, STDOUT_FILENO);
      close(sink);
    }
  }
  ~MetisShield() {
    std::fflush(stdout);
    dup2(output_, STDOUT_FILENO);
    close(output_);
    sigaction(SIGABRT, &on_abort_, nullptr);
    sigaction(SIGTERM, &on_terminate_, nullptr);
    pthread_sigmask(SIG_SETMASK, &mask_, nullptr);
  }
  MetisShield(const MetisShield&) = delete;
  MetisShield& operator=(const MetisShield&) = delete;

 private:
  static inline std::mutex one_at_a_time_;
  std::scoped_lock<std::mutex> lock_{one_at_a_time_};
  int output_ = fcntl(STDOUT_FILENO, F_DUPFD_CLOEXEC, 0);
  sigset_t mask_{};
  struct sigaction on_terminate_ {};
  struct sigaction on_abort_ {};
};

/// The most work that a vertex counts for: that of the largest part. A heavier vertex makes METIS
/// leave parts empty, and a part that holds it is full either way.
double metis_work_cap(const WorkGraph& graph, std::span<const double> shares) {
  std::vector<double> totals(graph.size());
  for (std::uint32_t vertex = 0; vertex < graph.size(); ++vertex) {
    totals[vertex] = graph.work(vertex).total();
  }
  const auto heavy_end = totals.begin() + std::ssize(shares);
  std::partial_sort(totals.begin(), heavy_end, totals.end(), std::greater<>());
  const double largest_share = std::ranges::max(shares);
  double work_left = graph.total_work().total();
  double share_left = 1;
  for (const double heavy : totals) {
    if (heavy * share_left <= work_left * largest_share || share_left < 1.5 * largest_share) {
      break;
    }
    work_left -= heavy;
    share_left -= largest_share;
  }
  return work_left * largest_share / share_left;
}

/// A weight for each vertex and each phase that has work.
std::vector<idx_t> metis_vertex_weights(const WorkGraph& graph, std::span<const double> shares) {
  const double cap = metis_work_cap(graph, shares);
  const ByPeriod& totals = graph.total_work();
  std::vector<idx_t> weights;
  for (std::uint32_t vertex = 0; vertex < graph.size(); ++vertex) {
    const ByPeriod& work = graph.work(vertex);
    const double scale =
        kMetisWeightTotal / totals.total() * (work.total() > cap ? cap / work.total() : 1);
    for (std::size_t phase = 0; phase < ByPeriod::kPeriods; ++phase) {
      if (totals.amounts[phase] > 0) {
        weights.push_back(1 + static_cast<idx_t>(work.amounts[phase] * scale));
      }
    }
  }
  return weights;
}

struct MetisEdges {
  std::vector<idx_t> starts{0};
  std::vector<idx_t> heads;
  std::vector<idx_t> costs;

  explicit MetisEdges(const WorkGraph& graph) {
    const double scale = graph.total_cost() > 0 ? kMetisWeightTotal / graph.total_cost() : 0;
    for (std::uint32_t vertex = 0; vertex < graph.size(); ++vertex) {
      for (const WorkGraph::Edge& edge : graph.edges(vertex)) {
        heads.push_back(static_cast<idx_t>(edge.to));
        costs.push_back(1 + static_cast<idx_t>(edge.cost * scale));  // A cost of 0 can hang METIS.
      }
      starts.push_back(static_cast<idx_t>(heads.size()));
    }
    // A graph without edges must still have arrays to point at.
    heads.push_back(0);
    costs.push_back(1);
  }
};

}  // namespace

Parts metis_cut(const WorkGraph& graph, std::span<const double> shares) {
  check_interrupt();
  std::vector<idx_t> weights = metis_vertex_weights(graph, shares);
  MetisEdges edges(graph);
  auto vertex_count = static_cast<idx_t>(graph.size());
  auto phase_count = static_cast<idx_t>(weights.size() / graph.size());
  auto part_count = static_cast<idx_t>(shares.size());
  std::vector<real_t> targets;
  for (const double share : shares) {
    targets.insert(targets.end(), phase_count, static_cast<real_t>(share));
  }
  std::array<idx_t, METIS_NOPTIONS> options{};
  METIS_SetDefaultOptions(options.data());
  options[METIS_OPTION_SEED] = 1;

  // The k-way method is quicker, but leaves parts empty when each has only a few vertices.
  const bool few_vertices = graph.size() < 50 * shares.size();
  const auto method = few_vertices ? METIS_PartGraphRecursive : METIS_PartGraphKway;
  std::vector<idx_t> parts(graph.size());
  idx_t cut_cost = 0;
  const MetisShield shield;
  if (method(&vertex_count, &phase_count, edges.starts.data(), edges.heads.data(), weights.data(),
             nullptr, edges.costs.data(), &part_count, targets.data(), nullptr, options.data(),
             &cut_cost, parts.data()) != METIS_OK) {
    throw RunError("METIS could not partition the network");
  }
  return {parts.begin(), parts.end()};
}

}  // namespace fedsim
