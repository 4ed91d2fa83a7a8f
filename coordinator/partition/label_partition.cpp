#include "coordinator/partition/label_partition.hpp"

#include <string>
#include <unordered_map>
#include <vector>

#include "coordinator/partition/graph/work_graph.hpp"
#include "coordinator/partition/radio_domains.hpp"

namespace fedsim {
namespace {

/// A breadth-first search from all labelled nodes at once.
void spread_labels(const Scenario& scenario, std::vector<std::uint32_t> reached,
                   Partition& partition) {
  std::vector<WorkGraph::Join> joins;
  joins.reserve(scenario.links.size());
  for (const LinkSpec& link : scenario.links) {
    joins.push_back({index(link.a), index(link.b)});
  }
  const WorkGraph graph(std::vector<ByPeriod>(scenario.nodes.size()), joins);
  std::vector<bool> placed(graph.size());
  for (const std::uint32_t node : reached) {
    placed[node] = true;
  }
  for (std::size_t next = 0; next < reached.size(); ++next) {
    for (const WorkGraph::Edge& edge : graph.edges(reached[next])) {
      if (!placed[edge.to]) {
        placed[edge.to] = true;
        partition.domain_of_node[edge.to] = partition.domain_of_node[reached[next]];
        reached.push_back(edge.to);
      }
    }
  }
}

}  // namespace

Partition partition_by_labels(const Scenario& scenario) {
  Partition partition{.domain_of_node = std::vector<DomainId>(scenario.nodes.size())};
  std::unordered_map<std::string, DomainId> domains;
  std::vector<std::uint32_t> labelled;
  for (std::uint32_t node = 0; node < scenario.nodes.size(); ++node) {
    const std::string label = scenario.nodes[node].label();
    if (label.empty()) {
      continue;
    }
    const auto [entry, is_new] = domains.try_emplace(label, id_at<DomainId>(domains.size()));
    if (is_new) {
      partition.names.push_back(label);
    }
    partition.domain_of_node[node] = entry->second;
    labelled.push_back(node);
  }
  if (labelled.empty()) {
    partition.names = {"all"};
  } else if (labelled.size() < scenario.nodes.size()) {
    spread_labels(scenario, std::move(labelled), partition);
  }
  add_empty_areas(scenario, partition);
  return partition;
}

}  // namespace fedsim
