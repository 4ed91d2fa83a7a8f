#include "scenarios/load/read/flows.hpp"

#include <fmt/core.h>

#include "common/text/csv.hpp"
#include "common/text/printable.hpp"
#include "scenarios/load/read/traces.hpp"
#include "scenarios/load/read/values.hpp"

namespace fedsim {
namespace {

Address read_flow_address(const YamlNode& value, const Reading& reading) {
  if (!reading.has_bgp) {
    value.fail("has no effect without 'bgp'");
  }
  const Address address = parse_address(value.scalar()).value_or(Address{});
  if (address == Address{}) {
    value.fail(fmt::format("'{}' is not an IPv4 address, such as 10.0.0.1", printable(value.text)));
  }
  return address;
}

void read_flow(YamlNode& entry, FlowSettings settings, FlowList& flows) {
  Reading& reading = flows.reading;
  const std::size_t position = reading.scenario.flows.size();
  reading.overrides.apply("flows", position, entry);
  read_keys(entry, flow_setting_keys(), settings, single_flow_keys());
  if (const YamlNode* address = entry.find("address")) {
    reading.flow_addresses[id_at<FlowId>(position)] = read_flow_address(*address, reading);
  }
  if (const YamlNode* trace = entry.find("trace")) {
    read_inline_trace(*trace, entry, settings);
  }
  check_flow_keys(entry, settings);
  const YamlNode* name = entry.find("name");
  flows.add({.name = name != nullptr ? read_name(*name) : fmt::format("flow{}", position),
             .from = reading.node_named(entry.member("from")),
             .to = reading.node_named(entry.member("to")),
             .traffic = flows.maker.make(std::move(settings), entry)},
            entry);
}

/// A column of a flow table stands for a key. One such as `start_s` also gives bare numbers a unit.
struct FlowColumn {
  std::string key;
  std::string unit;

  [[nodiscard]] std::string value_of(const std::string& cell) const {
    const bool is_bare_number = cell.back() >= '0' && cell.back() <= '9';
    return is_bare_number ? cell + unit : cell;
  }
};

FlowColumn flow_column(const std::string& heading) {
  for (const std::string unit : {"s", "ms", "bps"}) {
    if (heading.ends_with("_" + unit)) {
      return {heading.substr(0, heading.size() - unit.size() - 1), unit};
    }
  }
  return {heading == "flow" ? "name" : heading, ""};
}

void read_flow_table(const YamlNode& name, const FlowSettings& defaults, FlowList& flows) {
  NamedFile file = flows.reading.read_file(name);
  CsvReader table(std::move(file.text), file.path);
  const auto place = [&] { return Place{&file.path, static_cast<std::uint32_t>(table.line())}; };
  std::vector<FlowColumn> columns;
  std::vector<std::string_view> known;
  append_key_names(single_flow_keys(), known);
  std::erase(known, "trace");  // A cell cannot hold a list.
  append_key_names(flow_setting_keys(), known);
  for (const std::string& heading : table.header()) {
    const FlowColumn& column = columns.emplace_back(flow_column(heading));
    if (std::ranges::find(known, column.key) == known.end()) {
      refuse_unknown_key({.place = place(), .key = heading}, known);
    }
  }
  YamlNode entry{.kind = YamlNode::Kind::kMap};
  while (table.next_row()) {
    entry.place = place();
    entry.children.clear();
    for (std::size_t at = 0; at < columns.size(); ++at) {
      if (!table.field(at).empty()) {
        entry.children.push_back({YamlNode::Kind::kScalar, entry.place, columns[at].key,
                                  columns[at].value_of(table.field(at))});
      }
    }
    read_flow(entry, defaults, flows);
  }
}

void read_flow_source(YamlNode& entry, FlowList& flows) {
  if (entry.is_scalar()) {
    read_flow_table(entry, flows.defaults, flows);
  } else if (const YamlNode* file = entry.find("file")) {
    FlowSettings defaults = flows.defaults;
    read_keys(entry, flow_setting_keys(), defaults, flow_file_keys());
    read_flow_table(*file, defaults, flows);
  } else {
    read_flow(entry, flows.defaults, flows);
  }
}

}  // namespace

void read_flows(const YamlNode& value, FlowList& flows) {
  if (value.is_scalar() || value.find("file") != nullptr) {
    YamlNode table = value;
    read_flow_source(table, flows);
  } else {
    value.for_each_entry([&flows](YamlNode& entry) { read_flow_source(entry, flows); });
  }
}

}  // namespace fedsim
