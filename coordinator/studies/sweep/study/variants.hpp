#pragma once

#include <functional>
#include <string>
#include <vector>

#include "coordinator/experiment/options/command.hpp"
#include "coordinator/studies/sweep/study/study.hpp"

namespace fedsim {

/// The options of `run` that a sweep can vary or hand on to its trials.
[[nodiscard]] const std::vector<CommandOption>& trial_options();
/// Null for a key of the scenario.
[[nodiscard]] const CommandOption* find_trial_option(const std::string& key);

/// A study's scenario and options at one point.
struct Variant {
  LoadedScenario input;
  std::vector<std::string> words;  // Options of `run`.
  std::string assignment;          // The text of the file that --partition names, if any.

  /// Of the scenario and of the files that go with it.
  [[nodiscard]] std::uint64_t checksum() const;
};

/// Without a seed, the scenario keeps its own. Throws InputError.
[[nodiscard]] Variant load_variant(const Study& study, const SweepPoint& point,
                                   std::optional<std::uint64_t> seed = std::nullopt);

/// Loads each value of each axis in some valid point, and passes that to `visit`. Of a search's
/// long axes it takes a sample. Throws InputError for a value that is valid nowhere.
void check_values(const Study& study,
                  const std::function<void(const SweepPoint&, const Variant&)>& visit);

}  // namespace fedsim
