#pragma once

#include <optional>
#include <string>
#include <vector>

#include "coordinator/results/compare/stored_run.hpp"

namespace fedsim {

/// By metric. A value that does not exist, such as the delay where nothing arrived, is empty.
using MetricValues = std::vector<std::optional<double>>;

/// What the trials of a sweep have that some metrics need.
struct MetricScope {
  bool has_tcp = false;
  bool has_bgp = false;
  bool has_radios = false;
  bool may_be_federated = false;
  /// Times differ from run to run, so they are left out unless they are what is being studied.
  bool compares_costs = false;
};

/// The metrics that a sweep records unasked.
[[nodiscard]] std::vector<std::string> usual_metrics(const MetricScope& scope);

/// The name of the column for a metric that the user has named: one of the whole network,
/// flows.NAME.COLUMN or links.FROM-TO.COLUMN. Throws InputError if the trials cannot have it.
[[nodiscard]] std::string resolve_metric(const std::string& name, const MetricScope& scope,
                                         const Scenario& scenario);

/// Reads the metrics from the files of a run.
[[nodiscard]] MetricValues measure_metrics(const std::vector<std::string>& names,
                                           const ResultLocator& locate, const Scenario& scenario);

}  // namespace fedsim
