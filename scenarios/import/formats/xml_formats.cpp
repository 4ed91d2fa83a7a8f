#include "scenarios/import/formats/xml_formats.hpp"

#include <fmt/core.h>

#include "scenarios/import/formats/formats.hpp"
#include "scenarios/import/syntax/words.hpp"

namespace fedsim {

bool starts_like_xml(std::string_view text) {
  text = trim_white_space(text);
  return text.starts_with('<') && !text.starts_with("<<");  // `<<` is YAML's merge key.
}

TopologyDraft read_xml_topology(const TopologyFile& file) {
  const XmlFile xml(file);
  const std::string_view root = local_name(xml.root());
  if (root != "graphml" && root != "network") {
    xml.fail(xml.root(), fmt::format("the root element is {}, not GraphML's 'graphml' or SNDlib's "
                                     "'network'",
                                     cite(root)));
  }
  return root == "graphml" ? read_graphml(xml) : read_sndlib_xml(xml);
}

}  // namespace fedsim
