#pragma once

#include <string_view>

namespace fedsim {

/// The bytes of the library that programs load.
[[nodiscard]] std::string_view preload_image();

}  // namespace fedsim
