#include "scenarios/load/read/flow_list.hpp"

#include <fmt/core.h>

#include "common/text/printable.hpp"
#include "scenarios/routing/air_links.hpp"

namespace fedsim {

FlowList::FlowList(const YamlNode& flow_defaults, const YamlNode& named_distributions,
                   Reading& shared)
    : reading(shared),
      parts(shared.scenario.radio
                ? parts_with_air(shared.scenario)
                : ConnectedParts(shared.scenario.nodes.size(), shared.scenario.links)),
      distributions(shared),
      defaults{.distributions = &distributions},
      names(shared.scenario.flows) {
  distributions.define(named_distributions);
  read_keys(flow_defaults, flow_setting_keys(), defaults);
  refuse_both_keys(flow_defaults, "interval", "rate");
  refuse_both_keys(flow_defaults, "bytes", "sizes");
}

void FlowList::add(FlowSpec flow, const YamlNode& entry) {
  const auto name_of = [this](NodeId node) {
    return printable(reading.scenario.nodes[index(node)].name);
  };
  if (names.find(flow.name)) {
    entry.member_or_self("name").place.fail(
        fmt::format("duplicate flow name '{}'", printable(flow.name)));
  }
  if (flow.from == flow.to) {
    entry.place.fail(fmt::format("flow '{}' leads from '{}' to the same node", printable(flow.name),
                                 name_of(flow.from)));
  }
  if (parts.part_of(flow.from) != parts.part_of(flow.to)) {
    entry.place.fail(fmt::format("flow '{}' has no path from '{}' to '{}'", printable(flow.name),
                                 name_of(flow.from), name_of(flow.to)));
  }
  reading.scenario.flows.push_back(std::move(flow));
  names.catch_up();
}

}  // namespace fedsim
