#pragma once

#include <functional>
#include <map>
#include <optional>
#include <set>

#include "common/files/pending_file.hpp"
#include "coordinator/studies/sweep/fork/fork_check.hpp"
#include "coordinator/studies/sweep/study/variants.hpp"
#include "coordinator/studies/sweep/trial/trial_pool.hpp"

namespace fedsim {

/// The warm-ups of a sweep, one for each seed, and which trials may fork from them.
class SweepForks {
 public:
  using OrderMaker = std::function<TrialOrder(std::uint64_t seed)>;

  /// The warm-ups run the scenario at the `reference` point. Throws InputError if the mode cannot
  /// fork, or if a value could act before the time `at`.
  SweepForks(const Study& study, SweepPoint reference, const Scenario& scenario, Time at);

  /// Throws InputError if what the links then carry could let a value act.
  void warm_up(const std::set<std::uint64_t>& seeds, const OrderMaker& make_order, TrialPool& pool);
  /// Empty, with a warning, if the trial must run from the start after all.
  [[nodiscard]] std::string state_for(const SweepPoint& point, const Scenario& trial);

 private:
  struct StoredState {
    std::uint64_t offset = 0;
    std::uint64_t bytes = 0;
  };

  void require_exact_mode() const;
  void require_inert_values() const;
  [[noreturn]] void refuse(const std::string& cause) const;

  const Study& study_;
  SweepPoint reference_;
  Time at_;
  ForkCheck check_;
  PendingFile spool_;
  std::uint64_t spool_bytes_ = 0;
  std::map<std::uint64_t, StoredState> states_;  // By seed.
  std::map<SweepPoint, bool> can_fork_;
};

}  // namespace fedsim
