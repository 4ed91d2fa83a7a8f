#include "coordinator/report/read_report.hpp"

#include <optional>
#include <set>

#include "common/errors/errors.hpp"
#include "common/text/printable.hpp"
#include "coordinator/report/data/report_data.hpp"
#include "coordinator/report/verdict/verdict.hpp"
#include "coordinator/store/checkpoint_files.hpp"
#include "coordinator/store/stored_json.hpp"

namespace fedsim {
namespace {

void add_single_run(const std::filesystem::path& folder, Json& report) {
  const Scenario scenario = load_stored_scenario(folder);
  const ReportedRun run(folder, scenario);
  report["run"] = run_page_data(run, largest_flows(run));
  report["network"] = network_page_data(run);
}

/// The runs are there only if `compare` made them itself.
void add_compared_runs(const std::filesystem::path& folder, Json& report) {
  if (!exists(folder / "trial")) {
    return;
  }
  const Scenario scenario = load_stored_scenario(folder / "trial");
  const ReportedRun trial(folder / "trial", scenario);
  const ReportedRun baseline(folder / "baseline", scenario);
  const auto flows = largest_flows(baseline);
  report["run"] = run_page_data(trial, flows);
  report["baseline"] = run_page_data(baseline, flows);
  report["network"] = network_page_data(trial);

  std::optional<ReportedRun> first_seed;
  std::optional<ReportedRun> second_seed;
  std::optional<ReportedRun> shifted;
  FloorRuns floors;
  if (exists(folder / shifted_run_folder(0))) {
    floors.shifted = {&shifted.emplace(folder / shifted_run_folder(0), scenario).stored, 1};
  }
  if (exists(folder / "first-seed")) {
    first_seed.emplace(folder / "first-seed", scenario);
  }
  if (exists(folder / "second-seed")) {
    second_seed.emplace(folder / "second-seed", scenario);
    floors.seeds.emplace(
        RunPair{first_seed ? first_seed->stored : baseline.stored, second_seed->stored});
  }
  report["pairs"] = flow_pairs_page_data(scenario, {baseline.stored, trial.stored}, floors);
}

std::optional<std::filesystem::path> index_file_in(const std::filesystem::path& folder) {
  for (const std::string_view name : kReportableIndexes) {
    if (std::error_code error; exists(folder / name, error)) {
      return folder / name;
    }
  }
  return std::nullopt;
}

std::string hint_at_result_within(const std::filesystem::path& folder) {
  std::set<std::filesystem::path> results;
  std::error_code error;
  for (const auto& entry : std::filesystem::directory_iterator(folder, error)) {
    if (index_file_in(entry.path())) {
      results.insert(entry.path());
    }
  }
  return results.empty() ? "" : "; name a folder within it, such as " + results.begin()->string();
}

}  // namespace

std::filesystem::path find_reportable_index(const std::filesystem::path& folder) {
  std::error_code error;
  if (!is_directory(folder, error)) {
    throw InputError(folder, 0, error ? error.message() : "is a file; expected a result folder");
  }
  if (const auto file = index_file_in(folder)) {
    return *file;
  }
  if (exists(folder / kCheckpointFolder, error)) {
    throw InputError(folder, 0, "holds a run that has not finished; --resume goes on with it");
  }
  throw InputError(folder, 0,
                   "is not a result: it has no run.json, compare.json, tune.json or sweep.json" +
                       hint_at_result_within(folder));
}

Json read_report(const std::filesystem::path& index_file) {
  const std::filesystem::path folder = index_file.parent_path();
  Json report = versioned_json();
  report["name"] = printable(canonical(folder).filename().string());
  PageVerdict verdict;
  if (index_file.filename() == kRunFile) {
    report["kind"] = "Run";
    add_single_run(folder, report);
    verdict = judge_single_run(report.at("run"));
  } else if (index_file.filename() == kCompareFile) {
    report["kind"] = "Comparison";
    report["comparison"] = read_index_with(index_file, comparison_page_data);
    add_compared_runs(folder, report);
    verdict = judge_comparison(report.at("comparison"), report.value("run", Json()));
  } else if (index_file.filename() == kTuningIndex) {
    report["kind"] = "Tuning";
    report["tuning"] = read_index_with(index_file, tuning_page_data);
    verdict = judge_tuning(report.at("tuning"));
  } else {
    report["kind"] = "Sweep";
    report["sweep"] = read_index_with(
        index_file, [&](const Json& stored) { return sweep_page_data(stored, folder); });
    verdict = judge_sweep(report.at("sweep"));
  }
  report["verdict"] = verdict.json();
  return report;
}

}  // namespace fedsim
