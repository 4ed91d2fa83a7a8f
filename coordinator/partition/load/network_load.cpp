#include "coordinator/partition/load/network_load.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace fedsim {
namespace {

/// Making or consuming a packet, against forwarding one.
constexpr double kEndPointWork = 1;
/// Spread over all nodes, so that idle ones, which still take memory, are shared out too.
constexpr double kIdleWorkShare = 0.01;
/// Periods belong to one phase unless this share of the work lies elsewhere.
constexpr double kMovedWorkShare = 0.3;
/// A phase with less of the run's work is not worth balancing.
constexpr double kLeastPhaseShare = 0.05;

ByPeriod sum_of_work(const std::vector<ByPeriod>& work) {
  return std::accumulate(work.begin(), work.end(), ByPeriod{});
}

/// The share of the work that moves from one phase to the next; 0 if either is slight.
double work_moved_after(std::size_t phase, const std::vector<ByPeriod>& work,
                        const ByPeriod& totals) {
  const double before = totals.amounts[phase];
  const double after = totals.amounts[phase + 1];
  if (std::min(before, after) <= kLeastPhaseShare * totals.total()) {
    return 0;
  }
  double moved = 0;
  for (const ByPeriod& node : work) {
    moved += std::abs(node.amounts[phase] / before - node.amounts[phase + 1] / after);
  }
  return moved / 2;
}

void join_with_next_phase(std::size_t phase, ByPeriod& work) {
  work.amounts[phase + 1] += work.amounts[phase];
  std::shift_left(work.amounts.begin() + phase, work.amounts.end(), 1);
  work.amounts.back() = 0;
}

/// Joins the two neighbouring phases that are most alike, until those left all differ.
void join_periods_into_phases(std::vector<ByPeriod>& work) {
  ByPeriod totals = sum_of_work(work);
  for (std::size_t phases = ByPeriod::kPeriods; phases > 1; --phases) {
    std::vector<double> moved;
    for (std::size_t phase = 0; phase + 1 < phases; ++phase) {
      moved.push_back(work_moved_after(phase, work, totals));
    }
    const auto least = std::ranges::min_element(moved);
    if (*least >= kMovedWorkShare && phases <= kMaxPhases) {
      return;
    }
    const std::size_t phase = least - moved.begin();
    join_with_next_phase(phase, totals);
    for (ByPeriod& node : work) {
      join_with_next_phase(phase, node);
    }
  }
}

void add_idle_work(std::vector<ByPeriod>& work) {
  const ByPeriod totals = sum_of_work(work);
  const ByPeriod idle = totals.total() > 0
                            ? totals * (kIdleWorkShare / static_cast<double>(work.size()))
                            : ByPeriod{{1}};
  for (ByPeriod& node : work) {
    node += idle;
  }
}

}  // namespace

std::vector<double> NetworkLoad::link_packets() const {
  std::vector<double> by_link(packets.size() / 2);
  for (std::size_t arc = 0; arc < packets.size(); ++arc) {
    by_link[link_of(id_at<ArcId>(arc))] += packets[arc].total();
  }
  return by_link;
}

std::vector<ByPeriod> node_work(const Scenario& scenario, const NetworkLoad& load) {
  if (scenario.routing && scenario.flows.empty()) {
    return node_bandwidth(scenario);  // A router's work goes with its links.
  }
  std::vector<ByPeriod> work(scenario.nodes.size());
  for (std::size_t arc = 0; arc < load.packets.size(); ++arc) {
    const std::size_t tail = index(scenario.tail(id_at<ArcId>(arc)));
    const std::size_t head = index(scenario.head(id_at<ArcId>(arc)));
    work[tail] += load.packets[arc] * (1 + kEndPointWork * load.end_point_share[tail]);
    work[head] += load.packets[arc] * (kEndPointWork * load.end_point_share[head]);
  }
  join_periods_into_phases(work);
  add_idle_work(work);
  return work;
}

std::vector<ByPeriod> node_bandwidth(const Scenario& scenario) {
  std::vector<ByPeriod> work(scenario.nodes.size());
  for (const LinkSpec& link : scenario.links) {
    if (link.a != link.b) {
      work[index(link.a)].amounts[0] += link.properties.rate.bits_per_second();
      work[index(link.b)].amounts[0] += link.properties.rate.bits_per_second();
    }
  }
  add_idle_work(work);
  return work;
}

}  // namespace fedsim
