#pragma once

#include <cstdint>

namespace fedsim {

/// Every message starts with this. It changes whenever any message does.
inline constexpr std::uint32_t kProtocolVersion = 6;

}  // namespace fedsim
