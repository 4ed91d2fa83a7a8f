#include <fmt/core.h>

#include <map>
#include <unordered_map>
#include <utility>

#include "scenarios/import/formats/attributed_graph.hpp"
#include "scenarios/import/formats/xml_formats.hpp"

namespace fedsim {
namespace {

/// The `<key>` elements, which name the attributes and may give them defaults.
class GraphmlKeys {
 public:
  explicit GraphmlKeys(const XmlFile& xml) : xml_(xml) {
    for (const pugi::xml_node key : children_named(xml.root(), "key")) {
      const std::string id = xml.required_attribute(key, "id");
      const std::string& name = names_[id] = key.attribute("attr.name").as_string(id.c_str());
      const std::string_view owner = key.attribute("for").as_string("all");
      for (const pugi::xml_node value : children_named(key, "default")) {
        for (auto& [element, defaults] : defaults_) {
          if (owner == element || owner == "all") {
            defaults.add(name, value.text().get(), xml.line(value));
          }
        }
      }
    }
  }

  /// For a graph, node or edge.
  [[nodiscard]] GraphAttributes attributes_of(pugi::xml_node element) const {
    GraphAttributes attributes;
    attributes.fall_back_on(defaults_.at(local_name(element)));
    for (const pugi::xml_node data : children_named(element, "data")) {
      const std::string key = data.attribute("key").value();
      const auto name = names_.find(key);
      attributes.add(name != names_.end() ? name->second : key, data.text().get(), xml_.line(data));
      add_yed_drawing(data, attributes);
    }
    return attributes;
  }

 private:
  /// yEd keeps labels and positions in elements of its own. They get the names that its GML has.
  void add_yed_drawing(pugi::xml_node data, GraphAttributes& attributes) const {
    const std::size_t line = xml_.line(data);
    for (const char* label : {"NodeLabel", "EdgeLabel"}) {
      attributes.add("labelgraphicstext", descendant_named(data, label).text().get(), line);
    }
    const pugi::xml_node geometry = descendant_named(data, "Geometry");
    attributes.add("graphicsx", geometry.attribute("x").value(), line);
    attributes.add("graphicsy", geometry.attribute("y").value(), line);
  }

  const XmlFile& xml_;
  std::unordered_map<std::string, std::string> names_;
  std::map<std::string_view, GraphAttributes> defaults_{{"graph", {}}, {"node", {}}, {"edge", {}}};
};

class GraphmlReader {
 public:
  GraphmlReader(const XmlFile& xml, pugi::xml_node graph)
      : xml_(xml), keys_(xml), graph_(xml.file(), keys_.attributes_of(graph)) {
    read_graph(graph, "", 0);
  }

  TopologyDraft finish() && { return std::move(graph_).finish(); }

 private:
  void read_graph(pugi::xml_node graph, const std::string& group, std::size_t depth) {
    if (depth > kMaxTopologyNesting) {
      xml_.fail(graph, fmt::format("graphs nest more than {} deep", kMaxTopologyNesting));
    }
    const bool directed = std::string_view(graph.attribute("edgedefault").value()) == "directed";
    for (const pugi::xml_node element : graph.children()) {
      const std::string_view kind = local_name(element);
      if (kind == "node") {
        read_node(element, group, depth);
      } else if (kind == "edge") {
        graph_.add_edge({xml_.required_attribute(element, "source"),
                         xml_.required_attribute(element, "target"), xml_.line(element)},
                        element.attribute("directed").as_bool(directed),
                        keys_.attributes_of(element));
      } else if (kind == "hyperedge") {
        xml_.fail(element, "hyperedges are not supported; use a node with an edge to each end");
      }
    }
  }

  void read_node(pugi::xml_node node, const std::string& group, std::size_t depth) {
    const std::string id = xml_.required_attribute(node, "id");
    const std::vector<pugi::xml_node> inner_graphs = children_named(node, "graph");
    if (inner_graphs.empty()) {
      graph_.add_node(id, xml_.line(node), keys_.attributes_of(node), group);
      return;
    }
    graph_.add_group(id, keys_.attributes_of(node));
    for (const pugi::xml_node inner : inner_graphs) {
      read_graph(inner, id, depth + 1);
    }
  }

  const XmlFile& xml_;
  GraphmlKeys keys_;
  AttributedGraph graph_;
};

}  // namespace

TopologyDraft read_graphml(const XmlFile& xml) {
  const std::vector<pugi::xml_node> graphs = children_named(xml.root(), "graph");
  if (graphs.size() != 1) {
    xml.fail(graphs.empty() ? xml.root() : graphs[1],
             fmt::format("expected one <graph>, and found {}", graphs.size()));
  }
  return GraphmlReader(xml, graphs.front()).finish();
}

}  // namespace fedsim
