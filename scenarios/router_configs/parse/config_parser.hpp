#pragma once

#include <cstddef>
#include <cstdint>
#include <string_view>

#include "scenarios/router_configs/parse/router_draft.hpp"

namespace fedsim {

inline constexpr std::size_t kMostConfigLineBytes = 4096;

/// A saved file is full of lines about other things. A typed line is meant to have an effect.
enum class ConfigOrigin : std::uint8_t { kSaved, kTyped };

/// Applies a text whose first line is at `start`. Throws InputError for a malformed line.
void parse_config(std::string_view text, const ConfigPlace& start, ConfigOrigin origin,
                  RouterDraft& router, ConfigNotes& notes);

}  // namespace fedsim
