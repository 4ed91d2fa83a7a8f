#pragma once

#include <cstddef>
#include <pugixml.hpp>
#include <string>
#include <string_view>
#include <vector>

#include "scenarios/import/syntax/topology_file.hpp"

namespace fedsim {

/// A parsed XML file that knows the line of each element.
class XmlFile {
 public:
  /// Throws InputError.
  explicit XmlFile(const TopologyFile& file);

  [[nodiscard]] const TopologyFile& file() const { return file_; }
  [[nodiscard]] pugi::xml_node root() const { return document_.document_element(); }
  [[nodiscard]] std::size_t line(pugi::xml_node element) const;
  [[noreturn]] void fail(pugi::xml_node element, const std::string& cause) const;
  /// Fails if the element lacks the attribute.
  [[nodiscard]] std::string required_attribute(pugi::xml_node element, const char* name) const;

 private:
  [[nodiscard]] std::size_t line_of_offset(std::ptrdiff_t offset) const;

  const TopologyFile& file_;
  std::vector<std::ptrdiff_t> line_ends_;
  pugi::xml_document document_;
};

// These ignore namespace prefixes.
[[nodiscard]] std::string_view local_name(pugi::xml_node element);
[[nodiscard]] std::vector<pugi::xml_node> children_named(pugi::xml_node parent,
                                                         std::string_view name);
/// The first such element at any depth; null if there is none.
[[nodiscard]] pugi::xml_node descendant_named(pugi::xml_node parent, std::string_view name);

}  // namespace fedsim
