#pragma once

#include <vector>

#include "domain_sim/borders/federated/outside.hpp"
#include "domain_sim/borders/federated/review.hpp"
#include "domain_sim/engine/engine.hpp"
#include "domain_sim/engine/pulse.hpp"
#include "domain_sim/messages/messages.hpp"

namespace fedsim {

class ForeignDomain;

/// An interval simulated against a guess of the outside, on a copy of the rollback point.
class Trial {
 public:
  /// `foreign` is null, or simulates in the engine's place.
  Trial(const Engine& rollback_point, ForeignDomain* foreign);

  /// Returns the wall time that the events took.
  double run(const Engine& rollback_point, const Outside& outside, const Attempt& attempt,
             Pulse& pulse);
  Residual review(const Outside& outside);
  /// Makes the end of the trial the new rollback point, and returns its results, a tally for each
  /// period of the time series.
  std::vector<Tally> accept(Engine& rollback_point);

  [[nodiscard]] const Engine& engine() const { return engine_; }
  [[nodiscard]] const Attempt& attempt() const { return attempt_; }
  [[nodiscard]] const std::vector<Tally>& tallies() const { return tallies_; }

 private:
  [[nodiscard]] Tally advance(Time until, Pulse& pulse);
  void start_meters();
  void assume_effects(const Outside& outside, float trust);
  void assume_sends(const Outside& outside, float trust);

  Engine engine_;
  ForeignDomain* foreign_;
  Attempt attempt_;
  Time start_{};
  std::vector<Tally> tallies_;
  Misses misses_;
  // The means that the last run assumed, by proxy link and by proxy source.
  std::vector<QueueEffect> assumed_effects_;
  std::vector<SendBin> assumed_sends_per_s_;
  bool has_run_ = false;
};

}  // namespace fedsim
