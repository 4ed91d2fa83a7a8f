#pragma once

#include <cstdint>

namespace fedsim {

/// Every encoded value starts with this. Checkpoints hold such values, so it changes only together
/// with a migration for them.
inline constexpr std::uint32_t kWireVersion = 6;
/// Hosts compare this when they meet. It changes whenever any message does.
inline constexpr std::uint32_t kProtocolVersion = 8;

}  // namespace fedsim
