#pragma once

#include <optional>
#include <string_view>

namespace fedsim {

// What both a command and a report say.

/// Follows the words that name a domain of another simulator.
inline constexpr std::string_view kDifferingModelsCaveat =
    "but in an exact mode every domain runs in fedsim, so a comparison includes the difference "
    "between the two models";

/// `has_radios` is empty if the scenario is not at hand.
[[nodiscard]] constexpr std::string_view advice_to_converge(std::optional<bool> has_radios) {
  if (!has_radios) {
    return "Raise --max-iterations, or use --mode conservative";
  }
  return *has_radios ? "Widen radio.margin, lengthen --interval, or use --mode conservative"
                     : "Tighten --precision, raise --max-iterations, shorten --interval, or use "
                       "--mode conservative";
}

/// For a tuning in which no setting meets the target.
[[nodiscard]] constexpr std::string_view advice_for_missed_target(bool can_be_conservative) {
  return can_be_conservative ? "Raise --target-error, or use --mode conservative, which is exact."
                             : "Raise --target-error.";
}

}  // namespace fedsim
