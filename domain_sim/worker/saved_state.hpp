#pragma once

#include <string>
#include <string_view>

#include "domain_sim/engine/engine.hpp"

namespace fedsim {

/// An engine's slice and exact state, between any two events. Unlike a parcel, it fits no other
/// slice.
[[nodiscard]] std::string save_engine(const Engine& engine);

/// An engine that goes on exactly as the saved one would. The bytes must be those that this version
/// saved: their lengths are checked, but not their sense.
[[nodiscard]] Engine restore_engine(std::string_view bytes);

}  // namespace fedsim
