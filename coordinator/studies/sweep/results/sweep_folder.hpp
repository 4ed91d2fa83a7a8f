#pragma once

#include <filesystem>
#include <functional>
#include <optional>

#include "coordinator/store/result_folder.hpp"
#include "coordinator/store/result_json.hpp"
#include "coordinator/studies/sweep/results/trial_log.hpp"
#include "coordinator/studies/sweep/trial/trial_order.hpp"

namespace fedsim {

/// The folder of a sweep. Unlike that of a run it fills as the work goes on, and each of its files
/// is whole at any moment.
class SweepFolder {
 public:
  /// `reference` is the scenario at one point, and `checksum` stands for those at the others.
  /// Changes nothing. Throws InputError if the folder holds another sweep, or anything else that
  /// must not be replaced.
  SweepFolder(std::filesystem::path path, const Study& study, const Scenario& reference,
              std::uint64_t checksum);

  /// What an earlier leg of this sweep has found.
  [[nodiscard]] std::optional<TrialRecord> find(std::size_t trial, const SweepPoint& point) const {
    return log_ ? log_->find(trial, point) : std::nullopt;
  }
  /// Comes before trials run. From then on the folder counts as unfinished.
  void begin(const SweepFindings& findings);
  [[nodiscard]] bool has_begun() const { return log_.has_value(); }
  TrialRecord add(std::size_t trial, const SweepPoint& point, TrialOutcome outcome);
  void write_tables(const SweepFindings& findings, bool is_finished);

 private:
  void require_same_sweep(const Json& stored) const;
  [[nodiscard]] Json index(const SweepFindings& findings, bool is_finished) const;
  void replace_file(std::string_view name, const std::function<void(std::ostream&)>& write) const;

  std::filesystem::path path_;
  const Study& study_;
  const Scenario& reference_;
  Json definition_;
  std::optional<ResultFolder> new_folder_;  // Until it is published.
  std::optional<TrialLog> log_;
};

}  // namespace fedsim
