#pragma once

#include <cstdint>
#include <map>
#include <optional>
#include <string>
#include <vector>

#include "bgp/record/dispute_finder.hpp"
#include "bgp/record/routing_findings.hpp"
#include "bgp/record/time_order.hpp"
#include "scenarios/model/routing/routing_spec.hpp"

namespace fedsim {

/// The time from the start, or from the events of one moment, to the next event or the end.
struct RoutingPhase {
  enum class Verdict : std::uint8_t { kSettled, kInterrupted, kOscillating };

  Time start{};
  Time end{};
  std::string events;
  RoutingActivity activity;
  std::uint64_t sessions_up = 0;  // At its end, as are the verdict and the disputes.
  Verdict verdict = Verdict::kSettled;
  std::vector<Dispute> disputes;

  /// From its start to the last change of a best route, if it settled.
  [[nodiscard]] std::optional<Time> convergence_time() const;

  void serialize(auto& archive) {
    archive(start, end, events, activity, sessions_up, verdict, disputes);
  }
};

/// A run's phases, with nothing found in them yet. Events that it does not reach are left out.
[[nodiscard]] std::vector<RoutingPhase> routing_phases(const std::vector<NamedEvent>& events,
                                                       Time duration);

/// Judges how routing came to rest after each event, from the findings of all domains.
class ConvergenceJudge {
 public:
  ConvergenceJudge(const std::vector<NamedEvent>& events, Time duration)
      : phases_(routing_phases(events, duration)) {}

  /// Takes the next span.
  void add(const std::map<Time, RoutingActivity>& activity, std::vector<ChangeRecord> changes);
  /// Comes once, after the last span.
  [[nodiscard]] std::vector<RoutingPhase> finish();

  void serialize(auto& archive) { archive(phases_, current_, order_, finder_); }

 private:
  void follow(const std::vector<ChangeRecord>& changes);
  void close_phases_until(Time now);

  std::vector<RoutingPhase> phases_;
  std::uint64_t current_ = 0;  // The phase of the latest change.
  TimeOrder<ChangeRecord> order_;
  DisputeFinder finder_;
};

}  // namespace fedsim
