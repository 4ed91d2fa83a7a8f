#pragma once

#include <string>
#include <string_view>

namespace fedsim {

/// A user's text for a message: control characters and broken UTF-8 escaped, and a long text cut.
[[nodiscard]] std::string printable(std::string_view text);

}  // namespace fedsim
