#include "scenarios/load/read/reading.hpp"

#include <fmt/core.h>
#include <algorithm>
#include <system_error>

#include "common/files/read_text.hpp"
#include "common/text/printable.hpp"
#include "common/text/suggest.hpp"
#include "scenarios/load/read/values.hpp"

namespace fedsim {

NodeId Reading::node_named(const YamlNode& name) const {
  if (const auto position = node_names.find(name.scalar())) {
    return id_at<NodeId>(*position);
  }
  std::vector<std::string_view> known;
  known.reserve(scenario.nodes.size());
  for (const NodeSpec& node : scenario.nodes) {
    known.emplace_back(node.name);
  }
  name.fail(
      fmt::format("unknown node '{}'{}", printable(name.text), did_you_mean(name.text, known)));
}

std::filesystem::path Reading::path_named(const YamlNode& name) const {
  const std::filesystem::path path = read_name(name);
  if (std::ranges::any_of(name.text, [](unsigned char byte) { return byte < ' '; })) {
    name.fail(fmt::format("the file name '{}' has control characters", printable(name.text)));
  }
  std::error_code error;
  return name.place.line == 0 && std::filesystem::exists(path, error) ? path : folder / path;
}

NamedFile Reading::read_file(const YamlNode& name) const {
  const std::filesystem::path path = path_named(name);
  try {
    return {path.string(), read_text(path)};
  } catch (const InputError& error) {
    name.fail(error.what());
  }
}

}  // namespace fedsim
