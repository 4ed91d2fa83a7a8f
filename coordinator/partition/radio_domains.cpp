#include "coordinator/partition/radio_domains.hpp"

#include <algorithm>
#include <optional>
#include <string>
#include <utility>

#include "scenarios/radio/areas.hpp"

namespace fedsim {

std::vector<DomainId> domains_of_areas(const Scenario& scenario, const Partition& partition) {
  if (!scenario.radio || area_count(*scenario.radio) == 1) {
    return {};
  }
  const RadioSpec& radio = *scenario.radio;
  std::vector<DomainId> domains;
  for (std::uint32_t area = 0; area < area_count(radio); ++area) {
    const auto name = std::ranges::find(partition.names, area_name(radio, area));
    if (name == partition.names.end()) {
      return {};
    }
    domains.push_back(id_at<DomainId>(name - partition.names.begin()));
  }
  const bool follows_areas = std::ranges::all_of(radio.nodes, [&](const RadioNode& node) {
    return partition.domain_of(node.node) == domains[area_at(radio, node.start)];
  });
  return follows_areas ? domains : std::vector<DomainId>{};
}

void add_empty_areas(const Scenario& scenario, Partition& partition) {
  for (std::uint32_t area = 0; scenario.radio && area < area_count(*scenario.radio); ++area) {
    if (std::string name = area_name(*scenario.radio, area);
        std::ranges::count(partition.names, name) == 0) {
      partition.names.push_back(std::move(name));
    }
  }
}

void join_radios(const Scenario& scenario, NodeGroups& groups) {
  for (std::size_t at = 1; scenario.radio && at < scenario.radio->nodes.size(); ++at) {
    groups.join(scenario.radio->nodes.front().node, scenario.radio->nodes[at].node);
  }
}

void keep_field_whole(const Scenario& scenario, Partition& partition) {
  std::vector<bool> has_radios(partition.domain_count());
  for (const RadioNode& node : scenario.radio->nodes) {
    has_radios[index(partition.domain_of(node.node))] = true;
  }
  for (const DomainId domain : domains_of_areas(scenario, partition)) {
    has_radios[index(domain)] = true;
  }
  if (std::ranges::count(has_radios, true) == 1) {
    return;
  }
  std::vector<std::string> names;
  std::vector<DomainId> renumbered;
  std::optional<DomainId> field;
  std::vector<double> weights;
  for (std::size_t domain = 0; domain < has_radios.size(); ++domain) {
    const bool is_field = has_radios[domain] || partition.names[domain] == kWholeFieldName;
    renumbered.push_back(is_field && field ? *field : id_at<DomainId>(names.size()));
    if (index(renumbered.back()) == names.size()) {
      names.push_back(is_field ? kWholeFieldName : partition.names[domain]);
      field = is_field ? renumbered.back() : field;
      if (!partition.machine_weights.empty()) {
        weights.push_back(partition.machine_weights[domain]);
      }
    }
  }
  partition.names = std::move(names);
  partition.machine_weights = std::move(weights);
  for (DomainId& domain : partition.domain_of_node) {
    domain = renumbered[index(domain)];
  }
}

void fit_to_radios(const Scenario& scenario, bool may_cut, Partition& partition) {
  if (!scenario.radio) {
    return;
  }
  Partition by_areas = partition;
  add_empty_areas(scenario, by_areas);
  if (may_cut && !domains_of_areas(scenario, by_areas).empty()) {
    partition = std::move(by_areas);
  } else {
    keep_field_whole(scenario, partition);
  }
  if (!partition.machine_weights.empty()) {
    partition.machine_weights.resize(partition.domain_count(), partition.machine_weights.back());
  }
}

}  // namespace fedsim
