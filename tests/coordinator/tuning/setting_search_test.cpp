#include "coordinator/studies/tuning/setting_search.hpp"

#include <doctest/doctest.h>

namespace fedsim::testing {
namespace {

/// Searches where a setting costs the more, the tighter and the shorter it is.
FederatedSetting search_made_up(double target, const auto& error_of) {
  const auto run_trial = [&](const FederatedSetting& setting, SampleSeed seed) {
    const double error = error_of(setting, seed);
    return TuningTrial{.setting = setting,
                       .errors = {{"delay", error, error}},
                       .cost_s = 1 / setting.precision / to_seconds(setting.interval.value_or(1s)),
                       .iterations_per_interval = 1};
  };
  const SearchOutcome outcome = search_settings(
      {target, {"delay"}}, {.usual_interval = 1s, .longest_interval = 4s}, run_trial);
  CHECK(outcome.trials.size() <= 8);
  return outcome.trials[outcome.chosen].setting;
}

}  // namespace

TEST_CASE("the search takes the loosest precision that meets the target with a margin") {
  const auto error = [](const FederatedSetting& setting, SampleSeed) { return setting.precision; };
  for (const double precision : {0.5, 0.2, 0.1, 0.05, 0.02, 0.01}) {
    CHECK(search_made_up(1.2 * precision, error) == FederatedSetting{precision});
    CHECK(search_made_up(1.01 * precision, error).precision < precision);
  }
}

TEST_CASE("the search drops a setting that was lucky with one seed") {
  const auto error = [](const FederatedSetting& setting, SampleSeed seed) {
    return seed == SampleSeed::kOwn ? 0 : setting.precision;
  };
  CHECK(search_made_up(0.15, error) == FederatedSetting{0.1});
}

TEST_CASE("the search shortens intervals only while that helps") {
  const auto by_interval = [](const FederatedSetting& setting, SampleSeed) {
    return to_seconds(setting.interval.value_or(1s));
  };
  CHECK(search_made_up(0.1, by_interval) == FederatedSetting{0.5, 62'500us});
  const auto hopeless = [](const FederatedSetting&, SampleSeed) { return 0.3; };
  CHECK(search_made_up(0.1, hopeless) == FederatedSetting{0.05});
}

}  // namespace fedsim::testing
