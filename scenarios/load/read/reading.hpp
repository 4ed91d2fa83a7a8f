#pragma once

#include <filesystem>
#include <map>
#include <string>
#include <utility>
#include <vector>

#include "common/net/ipv4.hpp"
#include "scenarios/load/read/name_index.hpp"
#include "scenarios/load/read/overrides.hpp"
#include "scenarios/load/yaml/yaml_node.hpp"
#include "scenarios/model/scenario.hpp"

namespace fedsim {

/// A file that a scenario refers to.
struct NamedFile {
  std::string path;
  std::string text;
};

/// The scenario so far, and what the readers of its parts share.
struct Reading {
  Reading(std::filesystem::path scenario_folder, Overrides entry_overrides)
      : folder(std::move(scenario_folder)), overrides(std::move(entry_overrides)) {}
  Reading(const Reading&) = delete;
  Reading& operator=(const Reading&) = delete;

  /// The node that a value names.
  [[nodiscard]] NodeId node_named(const YamlNode& name) const;
  /// Where the file that a value names is: relative to the scenario, except that a file named on
  /// the command line is first looked for in the current folder.
  [[nodiscard]] std::filesystem::path path_named(const YamlNode& name) const;
  [[nodiscard]] NamedFile read_file(const YamlNode& name) const;

  std::filesystem::path folder;
  Overrides overrides;
  Scenario scenario;
  std::vector<std::string> assumptions;
  std::vector<std::string> warnings;
  NameIndex<NodeSpec> node_names{scenario.nodes};
  /// The first nodes and links may be made by `bgp`. Entries that name those change them.
  std::size_t made_nodes = 0;
  std::size_t made_links = 0;
  bool has_bgp = false;
  std::map<FlowId, Address> flow_addresses;  // Of the flows that state one.
};

}  // namespace fedsim
