#include "coordinator/partition/repartition.hpp"

#include <algorithm>
#include <map>
#include <optional>
#include <utility>

#include "coordinator/partition/load/network_load.hpp"
#include "coordinator/partition/methods/link_costs.hpp"
#include "coordinator/partition/methods/threshold_sweep.hpp"

namespace fedsim {
namespace {

/// Moving state takes time, and the next load will differ again.
constexpr double kGainWorthMoving = 1.1;

/// Only leaves are known to be end points, since nothing passes through them.
NetworkLoad load_just_measured(const Scenario& scenario,
                               std::span<const std::uint64_t> packets_by_arc) {
  NetworkLoad load;
  std::vector<std::uint32_t> degrees(scenario.nodes.size());
  for (std::size_t arc = 0; arc < packets_by_arc.size(); ++arc) {
    load.packets.push_back({{static_cast<double>(packets_by_arc[arc])}});
    ++degrees[index(scenario.tail(id_at<ArcId>(arc)))];
  }
  for (const std::uint32_t degree : degrees) {
    load.end_point_share.push_back(degree == 1 ? 1 : 0);
  }
  return load;
}

/// The old domain for each new part: pairs that share the most nodes are matched first. A part
/// goes only to a machine as fast as the one that it was cut for.
std::vector<DomainId> match_by_overlap(const Parts& parts, const Partition& current,
                                       std::span<const double> shares) {
  using PartAndDomain = std::pair<std::uint32_t, DomainId>;
  std::map<PartAndDomain, std::int64_t> overlaps;
  for (std::size_t node = 0; node < parts.size(); ++node) {
    ++overlaps[{parts[node], current.domain_of_node[node]}];
  }
  std::vector<std::pair<PartAndDomain, std::int64_t>> ranked(overlaps.begin(), overlaps.end());
  std::ranges::stable_sort(ranked, {}, [](const auto& overlap) { return -overlap.second; });

  std::vector<std::optional<DomainId>> matches(shares.size());
  std::vector<bool> taken(shares.size());
  const auto offer = [&](std::uint32_t part, std::uint32_t domain) {
    if (!matches[part] && !taken[domain] && shares[part] == shares[domain]) {
      matches[part] = DomainId{domain};
      taken[domain] = true;
    }
  };
  for (const auto& [pair, nodes] : ranked) {
    offer(pair.first, index(pair.second));
  }
  std::vector<DomainId> domains;
  for (std::uint32_t part = 0; part < shares.size(); ++part) {
    for (std::uint32_t domain = 0; !matches[part]; ++domain) {
      offer(part, domain);
    }
    domains.push_back(matches[part].value_or(DomainId{}));
  }
  return domains;
}

CutProblem problem_for_load(const Scenario& scenario, const Partition& current,
                            std::span<const std::uint64_t> packets_by_arc) {
  const NetworkLoad load = load_just_measured(scenario, packets_by_arc);
  CutProblem problem{scenario, machine_shares(current.domain_count(), current.machine_weights),
                     NodeGroups(scenario.nodes.size()), node_work(scenario, load),
                     traffic_costs(load.link_packets())};
  if (current.keeps_as_whole) {
    join_each_as(scenario, problem.inseparable);
  }
  return problem;
}

}  // namespace

Partition repartition(const Scenario& scenario, const Partition& current,
                      std::span<const std::uint64_t> packets_by_arc, Time sync_cost,
                      std::span<const std::uint64_t> check_packets) {
  if (std::ranges::all_of(packets_by_arc, [](std::uint64_t packets) { return packets == 0; })) {
    return current;
  }
  const CutProblem problem = problem_for_load(scenario, current, packets_by_arc);
  const double to_beat = kGainWorthMoving * cut_efficiency(problem, parts_of(current), sync_cost);
  if (to_beat >= 1 || problem.inseparable.count() < current.domain_count()) {
    return current;
  }
  const Parts parts = sweep_thresholds(problem, sync_cost);
  if (cut_efficiency(problem, parts, sync_cost) <= to_beat) {
    return current;
  }
  if (!check_packets.empty()) {
    const CutProblem check = problem_for_load(scenario, current, check_packets);
    if (cut_efficiency(check, parts, sync_cost) <=
        kGainWorthMoving * cut_efficiency(check, parts_of(current), sync_cost)) {
      return current;
    }
  }
  const std::vector<DomainId> domains = match_by_overlap(parts, current, problem.shares);
  Partition next = current;
  std::ranges::transform(parts, next.domain_of_node.begin(),
                         [&](std::uint32_t part) { return domains[part]; });
  return next;
}

}  // namespace fedsim
