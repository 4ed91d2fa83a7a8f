#pragma once

#include <cstddef>
#include <optional>
#include <string>
#include <unordered_map>
#include <vector>

#include "scenarios/import/draft/topology_draft.hpp"
#include "scenarios/import/formats/graph_attributes.hpp"

namespace fedsim {

/// Gives the attributes of GML and GraphML their meaning. Neither format fixes their names, so
/// this knows those of the common sources. Throws InputError.
class AttributedGraph {
 public:
  /// `graph` holds the attributes of the graph as a whole.
  AttributedGraph(const TopologyFile& file, const GraphAttributes& graph);

  /// `group` is the id of the group that the node is drawn in, if any.
  void add_node(std::string id, std::size_t line, const GraphAttributes& attributes,
                const std::string& group);
  /// A box drawn around nodes. Its label is their domain, unless they name one.
  void add_group(const std::string& id, const GraphAttributes& attributes);
  void add_edge(DraftEnds ends, bool directed, const GraphAttributes& attributes);

  [[nodiscard]] TopologyDraft finish() &&;

 private:
  using Attribute = GraphAttributes::Attribute;

  [[nodiscard]] double number(const Attribute& attribute) const;
  [[nodiscard]] std::optional<double> number(const Attribute* attribute) const;
  [[nodiscard]] std::optional<Position> position(const GraphAttributes& node) const;
  [[nodiscard]] std::uint32_t as_of(const GraphAttributes& node) const;
  [[nodiscard]] BitRate stated_rate(const Attribute& attribute) const;
  [[nodiscard]] std::optional<BitRate> rate(const GraphAttributes& edge);
  [[nodiscard]] std::optional<double> delay_seconds(const GraphAttributes& edge);
  void note_access_rates(const std::string& id, const GraphAttributes& node);
  void scale_bare_rates();
  void apply_access_rates();

  const TopologyFile& file_;
  std::string rate_unit_;
  std::string delay_unit_;
  TopologyDraft draft_;
  std::vector<std::string> node_groups_;
  std::unordered_map<std::string, std::string> group_labels_;
  std::unordered_map<std::string, BitRate> access_rates_;
  std::vector<std::size_t> links_with_bare_rates_;
};

}  // namespace fedsim
