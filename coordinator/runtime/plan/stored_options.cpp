#include "coordinator/runtime/plan/stored_options.hpp"

#include <fmt/core.h>

#include "common/units/quantities.hpp"
#include "coordinator/store/result_format.hpp"
#include "coordinator/store/stored_json.hpp"

namespace fedsim {
namespace {

std::string option_text(const Json& value) {
  return value.is_string() ? value.get<std::string>() : value.dump();
}

std::map<std::string, std::string> decisive_among(const Json& options) {
  std::map<std::string, std::string> values;
  for (const auto& option : options.items()) {
    values[option.key()] = option_text(option.value());
  }
  for (const char* name : {"workers", "threads", "worker-timeout"}) {
    values.erase(name);
  }
  return values;
}

}  // namespace

Json options_json(const RunPlan& plan) {
  const RunOptions& options = plan.options;
  Json json{{"mode", kModeNames[index(options.mode)]}};
  if (options.mode == Mode::kSequential) {
    return json;
  }
  json["partition"] = kPartitionFile;
  if (options.mode == Mode::kFederated) {
    json["interval"] = options.interval ? format_time(*options.interval) : "auto";
    json["precision"] = options.precision;
    json["max-iterations"] = options.max_iterations;
    json["shadow"] = options.shadows ? "auto" : "off";
  } else if (options.repartition_every) {
    json["repartition-every"] = format_time(*options.repartition_every);
    json["sync-cost"] = format_time(options.sync_cost);
  }
  if (options.workers > 0) {
    json["workers"] = options.workers;
  }
  if (options.threads > 0) {
    json["threads"] = options.threads;
  }
  json["worker-timeout"] = format_time(options.worker_timeout);
  return json;
}

std::string repeat_command(const Json& options) {
  std::string command = fmt::format("fedsim run {}", kScenarioFile);
  for (const auto& option : options.items()) {
    command += fmt::format(" --{} {}", option.key(), option_text(option.value()));
  }
  return command;
}

std::map<std::string, std::string> decisive_options(const RunPlan& plan) {
  return decisive_among(options_json(plan));
}

std::map<std::string, std::string> read_decisive_options(const std::filesystem::path& run_file) {
  return decisive_among(
      read_result_json(run_file).value_or(Json::object()).value("options", Json::object()));
}

}  // namespace fedsim
