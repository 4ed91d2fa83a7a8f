#pragma once

#include <filesystem>
#include <iosfwd>
#include <nlohmann/json.hpp>
#include <optional>

namespace fedsim {

using Json = nlohmann::ordered_json;

void write_json(const Json& value, std::ostream& out);

/// The keys with which every JSON document of fedsim starts: its format and fedsim's version.
[[nodiscard]] Json versioned_json();

/// Reads a run.json or compare.json. Gives nothing if fedsim wrote no such file there.
[[nodiscard]] std::optional<Json> read_result_json(const std::filesystem::path& file);

template <class Value>
[[nodiscard]] Json json_or_null(const std::optional<Value>& value) {
  return value ? Json(*value) : Json();
}

}  // namespace fedsim
