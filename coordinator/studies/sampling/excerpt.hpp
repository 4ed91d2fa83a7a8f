#pragma once

#include "coordinator/studies/sampling/sample_plan.hpp"

namespace fedsim {

/// One stretch and its warm-up, as a scenario of its own with the same flows and routes.
struct Excerpt {
  Scenario scenario;
  /// The time of the run that its zero stands for. Routers need their past, so with them
  /// it is zero, and only the flows begin late.
  Time origin{};
};

/// Flows that were under way start again in the warm-up, with what they have left to send.
[[nodiscard]] Excerpt make_excerpt(const Scenario& whole, const SamplePlan& plan,
                                   std::size_t stretch);

/// The run's partition, with each radio in the area where the excerpt finds it.
[[nodiscard]] Partition partition_of_excerpt(const Scenario& whole, const Excerpt& excerpt,
                                             Partition partition);

}  // namespace fedsim
