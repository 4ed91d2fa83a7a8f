#pragma once

#include <map>
#include <span>

#include "scenarios/load/keys/keys.hpp"
#include "scenarios/load/read/flow_settings.hpp"

namespace fedsim {

struct WrittenFlow;
using FlowKey = Key<FlowSettings, WrittenFlow>;

/// The keys that flows share with `defaults.flow`, patterns and traces.
[[nodiscard]] std::span<const FlowKey> flow_setting_keys();
/// Those of them that set up a live program's TCP.
[[nodiscard]] std::span<const FlowKey> tcp_setting_keys();
/// The other keys of a single flow, and those of a file of flows.
[[nodiscard]] std::span<const FlowKey> single_flow_keys();
[[nodiscard]] std::span<const FlowKey> flow_file_keys();

extern const ValueKind kFlowSettingsKind;
/// What check_flow_keys requires, as far as a schema can.
extern const ValueKind kSettingsSuitTypeKind;
extern const ValueKind kTcpSettingsKind;
extern const ValueKind kFlowDefaultsKind;
extern const ValueKind kFlowFileKind;
extern const ValueKind kFlowsKind;

/// A map with the keys of a table, and the settings of one type of flow.
template <const auto& Table>
constexpr ValueKind map_with_flow_settings(std::string_view name) {
  return map_of<Table>(name, R"("type": "object", "if": {"type": "object"}, "then": @)",
                       {&kSettingsSuitTypeKind})
      .and_settings(kFlowSettingsKind);
}

/// Refuses keys in the map that contradict each other, or mean nothing to the type of flow.
void check_flow_keys(const YamlNode& map, const FlowSettings& settings);

void write_flows(const Scenario& scenario, const DistributionNames& distributions,
                 const std::map<FlowId, Address>& addresses, const YamlMember& member);
void write_tcp_settings(const TcpSpec& tcp, YamlOutput& out);

}  // namespace fedsim
