#pragma once

#include <filesystem>
#include <vector>

#include "coordinator/results/compare/chaos_floor.hpp"
#include "coordinator/store/result_json.hpp"

namespace fedsim {

struct ReportedRun {
  ReportedRun(std::filesystem::path run_folder, const Scenario& run_scenario);

  std::filesystem::path folder;
  const Scenario& scenario;
  StoredRun stored;
};

/// The flows that get a row in the page's table, with the most packets sent first.
[[nodiscard]] std::vector<std::size_t> largest_flows(const ReportedRun& run);

// Each of these gives one type of page/types.js, and throws InputError.

/// Run, with the details of these `flows`.
[[nodiscard]] Json run_page_data(const ReportedRun& run, const std::vector<std::size_t>& flows);
/// A list of Series: all flows together, and then the first few of `flows`. Empty if none was kept.
[[nodiscard]] Json series_page_data(const ReportedRun& run, const std::vector<std::size_t>& flows);
/// Completion.
[[nodiscard]] Json completion_page_data(const std::vector<StoredTransfer>& transfers);
/// A list of Stretch.
[[nodiscard]] Json intervals_page_data(const ReportedRun& run);
/// Routing, or null without BGP.
[[nodiscard]] Json routing_page_data(const std::filesystem::path& folder);
/// Network.
[[nodiscard]] Json network_page_data(const ReportedRun& run);
/// Comparison, from compare.json.
[[nodiscard]] Json comparison_page_data(const Json& stored);
/// FlowPairs. The curve of chaos is that of the first shifted run.
[[nodiscard]] Json flow_pairs_page_data(const Scenario& scenario, const RunPair& runs,
                                        const FloorRuns& floors);
/// Tuning, from tune.json.
[[nodiscard]] Json tuning_page_data(const Json& stored);
/// Sweep, from sweep.json and the tables beside it.
[[nodiscard]] Json sweep_page_data(const Json& stored, const std::filesystem::path& folder);

}  // namespace fedsim
