#pragma once

#include "coordinator/partition/load/load_forecast.hpp"

namespace fedsim {

/// Simulates the first few per cent of the run and counts its packets. The rest comes from the
/// forecast, corrected on each arc as far as the count there can be trusted.
[[nodiscard]] NetworkLoad load_from_profiling_run(const Scenario& scenario, const Routes& routes,
                                                  const LoadForecast& forecast);

}  // namespace fedsim
