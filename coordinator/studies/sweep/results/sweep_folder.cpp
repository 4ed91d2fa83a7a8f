#include "coordinator/studies/sweep/results/sweep_folder.hpp"

#include <fmt/format.h>

#include <fstream>

#include "common/errors/errors.hpp"
#include "common/text/printable.hpp"
#include "coordinator/report/report_file.hpp"
#include "coordinator/runtime/checkpoint/run_identity.hpp"
#include "coordinator/store/checkpoint_files.hpp"
#include "coordinator/store/stored_json.hpp"
#include "coordinator/studies/sweep/results/sweep_tables.hpp"

namespace fedsim {
namespace {

constexpr std::string_view kSweepTrialsFile = "sweep.csv";
constexpr std::string_view kSweepSummaryFile = "summary.csv";
constexpr std::string_view kTrialLogFile = "trials.log";
/// A file has this name until it is whole.
constexpr std::string_view kSweepDraftFile = ".draft";
constexpr const char* kInputsChecksumKey = "inputs";
constexpr const char* kScriptsKey = "scripts";

std::filesystem::path folder_of_trial(std::size_t trial) {
  return std::filesystem::path("trials") / std::to_string(trial);
}

/// All that two legs of a sweep must share, as texts by name.
Json sweep_definition(const Study& study, std::uint64_t checksum) {
  Json definition{{"fedsim", FEDSIM_VERSION}};
  std::string keys;
  for (const SweepAxis& axis : study.axes) {
    definition["--vary " + axis.key] = fmt::format("{}", fmt::join(axis.values, ","));
    keys += (keys.empty() ? "" : ",") + axis.key;
  }
  definition["the keys"] = keys;
  definition["the seeds"] = fmt::format("{}", fmt::join(study.seeds, ","));
  for (const auto& [name, value] : study.options) {
    definition["--" + name] = value;
  }
  if (study.goal) {
    definition[study.goal->maximizes ? "--maximize" : "--minimize"] = study.goal->metric;
  }
  if (study.is_search()) {
    definition["--max-points"] = std::to_string(study.goal->most_points);
  }
  if (study.keeps_trials) {
    definition["--keep-trials"] = "true";
  }
  for (const std::string& metric : study.metrics) {
    definition["--metric " + metric] = "true";
  }
  definition[kInputsChecksumKey] = fmt::format("{:016x}", checksum);
  for (const auto& [script, script_checksum] : study.scripts) {
    definition[kScriptsKey][script] = fmt::format("{:016x}", script_checksum);
  }
  return definition;
}

std::optional<std::string> definition_difference(const Json& earlier, const Json& present) {
  const auto describe = [](const Json& definition, const std::string& name) {
    const Json value = definition.value(name, Json());
    if (!value.is_string()) {
      return "no " + printable(name);
    }
    return printable(name) + (value == "true" ? "" : " " + printable(value.get<std::string>()));
  };
  for (const Json* definition : {&earlier, &present}) {
    for (const auto& entry : definition->items()) {
      const std::string& name = entry.key();
      if (name != kInputsChecksumKey && name != kScriptsKey &&
          earlier.value(name, Json()) != present.value(name, Json())) {
        return fmt::format("it has {} where this one has {}", describe(earlier, name),
                           describe(present, name));
      }
    }
  }
  return std::nullopt;
}

/// A folder need not list its scripts.
std::optional<std::string> script_difference(const Json& earlier, const Json& present) {
  const Json scripts = earlier.value(kScriptsKey, Json::object());
  for (const auto& script : scripts.items()) {
    if (present.value(kScriptsKey, Json::object()).value(script.key(), Json()) != script.value()) {
      return fmt::format("the script '{}' has changed", printable(script.key()));
    }
  }
  return std::nullopt;
}

void write_sweep_file(const std::filesystem::path& path,
                      const std::function<void(std::ostream&)>& write) {
  std::ofstream out(path, std::ios::binary);
  write(out);
  if (!out.flush()) {
    throw RunError("cannot write '" + path.string() + "': " + system_error_text());
  }
  sync_to_disk(path);
}

}  // namespace

SweepFolder::SweepFolder(std::filesystem::path path, const Study& study, const Scenario& reference,
                         std::uint64_t checksum)
    : path_(std::move(path)),
      study_(study),
      reference_(reference),
      definition_(sweep_definition(study, checksum)) {
  if (const std::optional<Json> stored = read_result_json(path_ / kSweepIndex)) {
    require_same_sweep(*stored);
    log_.emplace(path_ / kTrialLogFile, study);
  } else {
    new_folder_.emplace(path_, std::vector{study.scenario_file});
  }
}

void SweepFolder::require_same_sweep(const Json& stored) const {
  const Json earlier = stored.value("definition", Json());
  std::optional<std::string> difference = "it has another format";
  if (stored["format"] == kResultFormat && earlier.is_object()) {
    difference = definition_difference(earlier, definition_);
  }
  if (!difference) {
    difference = result_difference(path_, reference_, nullptr);
  }
  if (!difference && earlier.value(kInputsChecksumKey, Json()) != definition_[kInputsChecksumKey]) {
    difference = "the scenario, or a file that it needs, has changed for some of the values";
  }
  if (!difference) {
    difference = script_difference(earlier, definition_);
  }
  if (difference) {
    throw InputError(fmt::format("'{}' holds another sweep: {}. Choose another --out, or remove it",
                                 path_.string(), *difference));
  }
}

void SweepFolder::begin(const SweepFindings& findings) {
  if (!new_folder_) {
    write_tables(findings, false);
    return;
  }
  write_scenario(reference_, new_folder_->add(kScenarioFile));
  write_trials_table(study_, findings, new_folder_->add(kSweepTrialsFile));
  write_summary_table(study_, findings, new_folder_->add(kSweepSummaryFile));
  write_json(index(findings, false), new_folder_->add(kSweepIndex));
  new_folder_->publish();
  new_folder_.reset();
  log_.emplace(path_ / kTrialLogFile, study_);
  for (const std::string_view name : {kScenarioFile, kSweepIndex, std::string_view(".")}) {
    sync_to_disk(path_ / name);
  }
}

TrialRecord SweepFolder::add(std::size_t trial, const SweepPoint& point, TrialOutcome outcome) {
  TrialRecord record{std::move(outcome.error), std::move(outcome.metrics)};
  for (const auto& file : outcome.files) {
    const std::filesystem::path path = path_ / folder_of_trial(trial) / file.first;
    create_directories(path.parent_path());
    write_sweep_file(path, [&](std::ostream& out) { out << file.second; });
    record.files.push_back(file.first);
  }
  log_.value().add(trial, point, record);
  return record;
}

Json SweepFolder::index(const SweepFindings& findings, bool is_finished) const {
  Json json = versioned_json();
  json["finished"] = is_finished;
  json["keys"] = Json::array();
  for (const SweepAxis& axis : study_.axes) {
    json["keys"].push_back(axis.key);
  }
  json["metrics"] = study_.metrics;
  json["seeds"] = study_.seeds.size();
  if (study_.goal) {
    json[study_.goal->maximizes ? "maximize" : "minimize"] = study_.goal->metric;
    json["searched"] = study_.is_search();
    if (const std::vector<std::size_t> ranks = rank_points(study_, findings); !ranks.empty()) {
      const std::vector<std::string> values =
          values_at(study_.axes, findings.points[ranks.front()]);
      json["best"] = Json::object();
      for (std::size_t axis = 0; axis < values.size(); ++axis) {
        json["best"][study_.axes[axis].key] = values[axis];
      }
    }
  }
  json["definition"] = definition_;

  std::vector<std::string> files;
  for (const std::string_view name :
       {kSweepIndex, kSweepTrialsFile, kSweepSummaryFile, kScenarioFile, kTrialLogFile}) {
    files.emplace_back(name);
  }
  for (std::size_t trial = 0; trial < findings.trials.size(); ++trial) {
    const TrialRecord record = findings.trials[trial].value_or(TrialRecord());
    for (const std::string& name : record.files) {
      files.push_back(folder_of_trial(trial) / name);
    }
  }
  // `report` has listed the pages that it wrote.
  if (const auto earlier = read_result_json(path_ / kSweepIndex)) {
    for (const Json& name : earlier->at("files")) {
      if (name.is_string() && name.get<std::string>().ends_with(kReportFileName)) {
        files.push_back(name);
      }
    }
  }
  json["files"] = files;
  return json;
}

void SweepFolder::replace_file(std::string_view name,
                               const std::function<void(std::ostream&)>& write) const {
  try {
    write_sweep_file(path_ / kSweepDraftFile, write);
    rename(path_ / kSweepDraftFile, path_ / name);
  } catch (const std::runtime_error&) {
    std::error_code ignored;
    remove(path_ / kSweepDraftFile, ignored);
    throw;
  }
}

void SweepFolder::write_tables(const SweepFindings& findings, bool is_finished) {
  replace_file(kSweepTrialsFile, [&](auto& out) { write_trials_table(study_, findings, out); });
  replace_file(kSweepSummaryFile, [&](auto& out) { write_summary_table(study_, findings, out); });
  replace_file(kSweepIndex, [&](auto& out) { write_json(index(findings, is_finished), out); });
}

}  // namespace fedsim
