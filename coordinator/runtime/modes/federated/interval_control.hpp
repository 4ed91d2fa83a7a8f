#pragma once

#include <algorithm>
#include <optional>

#include "coordinator/runtime/plan/run_options.hpp"
#include "scenarios/model/routing/routing_spec.hpp"
#include "scenarios/model/scenario.hpp"

namespace fedsim {

/// Chooses the length of each interval: shorter when iterations rise, longer when they fall.
class IntervalControl {
 public:
  /// `hops_per_s` is the work that the run is expected to make.
  IntervalControl(std::optional<Time> fixed, const Scenario& scenario, double hops_per_s) {
    length_ = usual_length(scenario);
    const Time worth_an_exchange = from_seconds(kHopsWorthAnExchange / std::max(1e-9, hops_per_s));
    longest_ = std::min(std::max(kRange * length_, worth_an_exchange), 2 * tenth_of(scenario));
    if (scenario.routing && scenario.routing->has_bgp() && !scenario.flows.empty()) {
      longest_ = length_;  // Routers meet the queues of the last interval.
    }
    if (scenario.series > Time{}) {
      // A guess is flat over its interval, which would smear a series with shorter periods. And a
      // worker keeps each period's results until the interval is accepted.
      length_ = scenario.series < length_ / kMostPeriods ? scenario.series * kMostPeriods : length_;
      longest_ = std::clamp(scenario.series, length_, std::max(length_, longest_));
    }
    shortest_ = shortest_from(length_, scenario);
    if (fixed) {
      length_ = shortest_ = longest_ = std::min(*fixed, scenario.duration);
    }
  }

  IntervalControl(const IntervalRange& range, const Scenario& scenario)
      : length_(range.first),
        shortest_(shortest_from(range.first, scenario)),
        longest_(range.longest) {}

  /// Where adaptive intervals start, unless a series shortens them.
  [[nodiscard]] static Time usual_length(const Scenario& scenario) {
    return std::min<Time>(tenth_of(scenario), 1s);
  }

  [[nodiscard]] Time length() const { return length_; }
  [[nodiscard]] IntervalRange range() const { return {length_, longest_}; }

  void note(unsigned iterations, bool converged) {
    easy_in_a_row_ = iterations == 1 && converged ? easy_in_a_row_ + 1 : 0;
    if (iterations >= kManyIterations) {
      length_ = std::max(length_ / 2, shortest_);
    } else if (easy_in_a_row_ >= 2) {
      length_ = std::min(length_ * 2, longest_);
    }
  }

  static constexpr unsigned kManyIterations = 4;

  void serialize(auto& archive) { archive(length_, easy_in_a_row_); }

 private:
  static constexpr int kRange = 8;
  static constexpr int kMostPeriods = 100;
  static constexpr double kHopsWorthAnExchange = 1e5;

  static Time tenth_of(const Scenario& scenario) {
    return std::max(Time{1}, scenario.duration / 10);
  }

  /// Radios agree less, not more, over a shorter time.
  static Time shortest_from(Time first, const Scenario& scenario) {
    return scenario.radio ? first : std::max(Time{1}, first / kRange);
  }

  Time length_;
  Time shortest_;
  Time longest_;
  unsigned easy_in_a_row_ = 0;
};

}  // namespace fedsim
