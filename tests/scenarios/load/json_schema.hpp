#pragma once

#include <string>

#include "scenarios/load/keys/value_kind.hpp"

namespace fedsim {

/// The JSON Schema (draft 7) of a document that is a map, with a line for each key.
[[nodiscard]] std::string json_schema(const ValueKind& document);

}  // namespace fedsim
