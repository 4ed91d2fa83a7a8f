#include "scenarios/import/syntax/xml_file.hpp"

#include <fmt/core.h>

#include <algorithm>

namespace fedsim {

XmlFile::XmlFile(const TopologyFile& file) : file_(file) {
  const std::string_view text = file.text;
  for (auto end = text.find('\n'); end != std::string_view::npos; end = text.find('\n', end + 1)) {
    line_ends_.push_back(static_cast<std::ptrdiff_t>(end));
  }
  // The text is decoded already, whatever encoding its first line declares.
  const pugi::xml_parse_result result = document_.load_buffer(
      text.data(), text.size(), pugi::parse_default | pugi::parse_doctype, pugi::encoding_utf8);
  if (!result) {
    const std::size_t stop = std::min(line_of_offset(result.offset), file.last_line());
    file.fail(stop, fmt::format("malformed XML ({}){}", result.description(),
                                stop == file.last_line() ? "; is the file cut off?" : ""));
  }
  for (const pugi::xml_node node : document_.children()) {
    if (node.type() == pugi::node_doctype &&
        std::string_view(node.value()).find("<!ENTITY") != std::string_view::npos) {
      fail(node, "XML entity declarations are not supported; write the values out");
    }
    if (node.type() == pugi::node_element && node != root()) {
      fail(node, "malformed XML (a second root element)");
    }
  }
}

std::size_t XmlFile::line(pugi::xml_node element) const {
  return line_of_offset(element.offset_debug());
}

void XmlFile::fail(pugi::xml_node element, const std::string& cause) const {
  file_.fail(line(element), cause);
}

std::string XmlFile::required_attribute(pugi::xml_node element, const char* name) const {
  std::string value = element.attribute(name).value();
  if (value.empty()) {
    fail(element, fmt::format("<{}> has no '{}'", local_name(element), name));
  }
  return value;
}

std::size_t XmlFile::line_of_offset(std::ptrdiff_t offset) const {
  return 1 + (std::ranges::lower_bound(line_ends_, offset) - line_ends_.begin());
}

std::string_view local_name(pugi::xml_node element) {
  const std::string_view name = element.name();
  return name.substr(name.find(':') + 1);
}

std::vector<pugi::xml_node> children_named(pugi::xml_node parent, std::string_view name) {
  std::vector<pugi::xml_node> found;
  for (const pugi::xml_node child : parent.children()) {
    if (local_name(child) == name) {
      found.push_back(child);
    }
  }
  return found;
}

pugi::xml_node descendant_named(pugi::xml_node parent, std::string_view name) {
  return parent.find_node([name](pugi::xml_node node) { return local_name(node) == name; });
}

}  // namespace fedsim
