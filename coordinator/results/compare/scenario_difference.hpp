#pragma once

#include <optional>
#include <string>

#include "scenarios/model/scenario.hpp"

namespace fedsim {

/// The first line in which two scenarios differ, as each has it in a resolved scenario file.
struct ScenarioDifference {
  std::string first;
  std::string second;
};

/// Seed, series period and domain labels do not count: they leave network and traffic the same.
[[nodiscard]] std::optional<ScenarioDifference> find_difference(const Scenario& first,
                                                                const Scenario& second);

}  // namespace fedsim
