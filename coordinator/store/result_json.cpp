#include "coordinator/store/result_json.hpp"

#include <fstream>

#include "coordinator/store/result_format.hpp"

namespace fedsim {

void write_json(const Json& value, std::ostream& out) {
  out << value.dump(2, ' ', false, Json::error_handler_t::replace) << '\n';
}

Json versioned_json() {
  return {{"format", kResultFormat}, {"fedsim_version", FEDSIM_VERSION}};
}

std::optional<Json> read_result_json(const std::filesystem::path& file) {
  std::error_code ignored;
  if (!is_regular_file(file, ignored)) {
    return std::nullopt;
  }
  // Copying a value recurses, so a foreign file's deeper levels are dropped.
  constexpr int kMaxDepth = 16;
  const auto shallow = [](int depth, Json::parse_event_t, Json&) { return depth <= kMaxDepth; };
  Json index = Json::parse(std::ifstream(file), shallow, /*allow_exceptions=*/false);
  if (!index.contains("fedsim_version") || !index["format"].is_number_integer() ||
      !index["files"].is_array()) {
    return std::nullopt;
  }
  return index;
}

}  // namespace fedsim
