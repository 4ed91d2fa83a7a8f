#include "coordinator/results/compare/accuracy_check.hpp"

#include <algorithm>
#include <utility>

namespace fedsim {
namespace {

/// How far above its floor an error over many flows may be.
constexpr double kLeastFloorFactor = 1.5;

/// Over few, both are chance. One more exact run would exceed this factor about once in twenty.
double floor_factor(std::size_t count) {
  return std::max(kLeastFloorFactor, 1 + 2 / std::sqrt(std::max(1.0, static_cast<double>(count))));
}

}  // namespace

AccuracyCheck check_against_floor(std::string measure, double error,
                                  std::optional<double> chaos_floor, std::size_t count,
                                  double allowance) {
  return {std::move(measure), error, chaos_floor,
          std::max(allowance, floor_factor(count) * chaos_floor.value_or(0))};
}

AccuracyCheck check_flow_error(std::string_view metric, double rms,
                               std::optional<double> chaos_floor, std::size_t flows) {
  const std::string name(metric == "delivered" ? "deliveries" : metric);
  return check_against_floor(name + " per flow", rms, chaos_floor, flows);
}

}  // namespace fedsim
