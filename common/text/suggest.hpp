#pragma once

#include <span>
#include <string>
#include <string_view>

namespace fedsim {

/// The end of an error message, such as "; did you mean 'rate'?". Empty if nothing known is close.
[[nodiscard]] std::string did_you_mean(std::string_view word,
                                       std::span<const std::string_view> known);

}  // namespace fedsim
