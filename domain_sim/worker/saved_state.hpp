#pragma once

#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "domain_sim/engine/engine.hpp"

namespace fedsim {

/// An engine's slice and exact state, between any two events. Unlike a parcel, it fits no other
/// slice.
[[nodiscard]] std::string save_engine(const Engine& engine);

/// An engine that goes on exactly as the saved one would. The bytes must be those that this version
/// saved: their lengths are checked, but not their sense.
[[nodiscard]] Engine restore_engine(std::string_view bytes);

// These two take the state of an engine or a domain that was drained at the end of a warm-up.

/// Gives a new engine that state. Its slice must make no difference until then; see ForkCheck.
[[nodiscard]] Engine fork_engine(const Engine& fresh, std::string_view bytes);
/// For each of its arcs, when the last packet that it has taken reaches the far end.
[[nodiscard]] std::vector<std::pair<ArcId, Time>> last_arrivals(std::string_view bytes);

}  // namespace fedsim
