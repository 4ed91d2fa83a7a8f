#include "coordinator/studies/sweep/fork/sweep_forks.hpp"

#include <fmt/core.h>

#include <fstream>

#include "common/errors/errors.hpp"
#include "common/units/quantities.hpp"
#include "coordinator/wording/messages.hpp"

namespace fedsim {

SweepForks::SweepForks(const Study& study, SweepPoint reference, const Scenario& scenario, Time at)
    : study_(study),
      reference_(std::move(reference)),
      at_(at),
      check_(scenario, at),
      spool_(std::filesystem::temp_directory_path()) {
  require_exact_mode();
  require_inert_values();
}

void SweepForks::refuse(const std::string& cause) const {
  throw InputError(fmt::format("--fork-at {}: {}", format_time(at_), cause));
}

void SweepForks::require_exact_mode() const {
  for (const SweepAxis& axis : study_.axes) {
    if (find_trial_option(axis.key) != nullptr) {
      refuse("the option " + axis.key + " holds from the start, so it cannot vary");
    }
  }
  const auto mode = study_.options.find("mode");
  if (mode == study_.options.end() ||
      (mode->second != "sequential" && mode->second != "conservative")) {
    refuse(
        "give --mode sequential or --mode conservative. The federated mode plans from the start "
        "for all that is to come, so its trials share no warm-up");
  }
  if (mode->second == "conservative" && study_.options.contains("repartition-every")) {
    refuse("forks keep the cut of their warm-up; leave out --repartition-every");
  }
}

void SweepForks::require_inert_values() const {
  check_values(study_, [this](const SweepPoint& point, const Variant& variant) {
    std::optional<std::string> obstacle;
    try {
      obstacle = check_.obstacle(variant.input.scenario);
    } catch (const InputError&) {
      return;  // Its trials will fail, and say why.
    }
    if (obstacle && point == reference_) {
      refuse(fmt::format("with {}, {}", describe_point(study_.axes, point), *obstacle));
    }
    if (obstacle) {
      refuse(fmt::format("({}) cannot share a warm-up with ({}): {}",
                         describe_point(study_.axes, point),
                         describe_point(study_.axes, reference_), *obstacle));
    }
  });
}

void SweepForks::warm_up(const std::set<std::uint64_t>& seeds, const OrderMaker& make_order,
                         TrialPool& pool) {
  const std::vector<std::uint64_t> list(seeds.begin(), seeds.end());
  const auto prepare = [&](std::size_t at) {
    TrialOrder order = make_order(list[at]);
    order.warm_up_end = at_;
    return order;
  };
  const auto finish = [&](std::size_t at, const TrialOutcome& outcome) {
    if (!outcome.error.empty()) {
      Messages::warn(
          fmt::format("the trials of seed {} run from the start, as its warm-up failed: {}",
                      list[at], outcome.error));
      return;
    }
    check_.learn(outcome.arcs);
    states_[list[at]] = {spool_bytes_, outcome.warm_up.size()};
    spool_.stream() << outcome.warm_up;
    spool_bytes_ += outcome.warm_up.size();
  };
  pool.run({list.size(), prepare, finish});
  require_inert_values();
}

std::string SweepForks::state_for(const SweepPoint& point, const Scenario& trial) {
  if (!can_fork_.contains(point)) {
    const std::optional<std::string> obstacle = check_.obstacle(trial);
    can_fork_[point] = !obstacle;
    if (obstacle) {
      Messages::warn(fmt::format("the trials with {} run from the start: {}",
                                 describe_point(study_.axes, point), *obstacle));
    }
  }
  const auto stored = states_.find(trial.seed);
  if (!can_fork_[point] || stored == states_.end()) {
    return "";
  }
  std::string state(stored->second.bytes, '\0');
  std::ifstream spool(spool_.readable_path(), std::ios::binary);
  spool.seekg(static_cast<std::streamoff>(stored->second.offset));
  if (!spool.read(state.data(), std::ssize(state))) {
    throw RunError("cannot read a warm-up back from the temporary folder");
  }
  return state;
}

}  // namespace fedsim
