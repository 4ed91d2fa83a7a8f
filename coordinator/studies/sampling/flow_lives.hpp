#pragma once

#include <algorithm>
#include <vector>

#include "scenarios/model/scenario.hpp"
#include "scenarios/routing/routes.hpp"

namespace fedsim {

struct RunSpan {
  Time start{};
  Time end{};

  [[nodiscard]] Time length() const { return std::max(Time{}, end - start); }
  [[nodiscard]] Time overlap(const RunSpan& other) const {
    return RunSpan{std::max(start, other.start), std::min(end, other.end)}.length();
  }
};

/// Whether the flow ends when its bytes have arrived.
[[nodiscard]] inline bool is_sized_transfer(const Traffic& traffic) {
  return traffic.profile->type == FlowType::kTcp && traffic.bytes > 0;
}

/// By FlowId: when each flow is expected to send, without simulating. Transfers end as they would
/// with an equal share of each link.
[[nodiscard]] std::vector<RunSpan> forecast_lives(const Scenario& scenario, const Routes& routes);

}  // namespace fedsim
