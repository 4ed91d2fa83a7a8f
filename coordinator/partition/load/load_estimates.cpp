#include "coordinator/partition/load/load_estimates.hpp"

#include "coordinator/partition/load/earlier_run.hpp"
#include "coordinator/partition/load/profiling_run.hpp"

namespace fedsim {

LoadEstimates::LoadEstimates(const Scenario& scenario, const Routes& routes,
                             const std::filesystem::path& profile)
    : scenario_(scenario), routes_(routes) {
  if (!profile.empty()) {
    measured_ = {read_earlier_packets(profile, scenario), forecast().end_point_shares()};
  }
}

const LoadForecast& LoadEstimates::forecast() {
  return forecast_ ? *forecast_ : forecast_.emplace(scenario_, routes_);
}

const NetworkLoad& LoadEstimates::measured() {
  return measured_ ? *measured_
                   : measured_.emplace(load_from_profiling_run(scenario_, routes_, forecast()));
}

}  // namespace fedsim
