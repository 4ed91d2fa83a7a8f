#include "bgp/record/convergence.hpp"

#include <algorithm>

namespace fedsim {

std::optional<Time> RoutingPhase::convergence_time() const {
  if (verdict != Verdict::kSettled) {
    return std::nullopt;
  }
  return std::max(activity.last_change, start) - start;
}

std::vector<RoutingPhase> routing_phases(const std::vector<NamedEvent>& events, Time duration) {
  std::vector<RoutingPhase> phases{{.end = duration, .events = "start"}};
  for (const NamedEvent& event : events) {
    if (event.at == phases.back().start) {
      phases.back().events += "; " + event.description;
    } else if (event.at < duration) {
      phases.back().end = event.at;
      phases.push_back({.start = event.at, .end = duration, .events = event.description});
    }
  }
  return phases;
}

void ConvergenceJudge::add(const std::map<Time, RoutingActivity>& activity,
                           std::vector<ChangeRecord> changes) {
  for (const auto& [since, more] : activity) {
    std::prev(std::ranges::upper_bound(phases_, since, {}, &RoutingPhase::start))->activity += more;
  }
  follow(order_.pass(std::move(changes)));
}

void ConvergenceJudge::follow(const std::vector<ChangeRecord>& changes) {
  for (const ChangeRecord& change : changes) {
    close_phases_until(change.at);
    finder_.add(change);
  }
}

void ConvergenceJudge::close_phases_until(Time now) {
  for (; current_ < phases_.size() && phases_[current_].end <= now; ++current_) {
    phases_[current_].disputes = finder_.disputes(phases_[current_].end);
  }
}

std::vector<RoutingPhase> ConvergenceJudge::finish() {
  follow(order_.rest());
  close_phases_until(kNever);
  RoutingActivity so_far;
  for (RoutingPhase& phase : phases_) {
    so_far += phase.activity;
    phase.sessions_up = so_far.sessions_up;
    if (so_far.busy_routers == 0 && so_far.updates_under_way == 0) {
      phase.disputes.clear();
    } else {
      phase.verdict = phase.disputes.empty() ? RoutingPhase::Verdict::kInterrupted
                                             : RoutingPhase::Verdict::kOscillating;
    }
  }
  return std::move(phases_);
}

}  // namespace fedsim
