#include "coordinator/report/data/report_data.hpp"
#include "coordinator/report/data/thinning.hpp"
#include "coordinator/store/stored_json.hpp"

namespace fedsim {

Json tuning_page_data(const Json& stored) {
  constexpr std::size_t kMostTrialsShown = 2000;
  Json data = pick_numbers(stored, {"target_error", "sample_s", "baseline_wall_s"},
                           {"precision", "interval_s", "error", "chaos_floor"});
  data["metric"] = pick_text(stored, "metric");
  data["met"] = stored.at("met").get<bool>();
  data["whole_run"] = stored.value("whole_run", false);
  data["foreign_domains"] = stored.value("foreign_domains", 0U);
  const Json& trials = stored.at("trials");
  data["trial_count"] = trials.size();
  data["trials"] = Json::array();
  for (const std::size_t position : spread_positions(trials.size(), kMostTrialsShown)) {
    const Json& trial = trials.at(position);
    Json row = pick_numbers(trial, {"precision", "wall_s"},
                            {"interval_s", "error", "critical_path_s", "iterations_per_interval"});
    row["met"] = trial.at("met").get<bool>();
    row["chosen"] =
        row["precision"] == data["precision"] && row["interval_s"] == data["interval_s"];
    data["trials"].push_back(row);
  }
  return data;
}

}  // namespace fedsim
