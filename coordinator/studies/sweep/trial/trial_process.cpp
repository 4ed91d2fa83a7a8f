#include "coordinator/studies/sweep/trial/trial_process.hpp"

#include <fcntl.h>
#include <fmt/core.h>
#include <sys/mman.h>

#include <fstream>
#include <random>
#include <sstream>

#include "common/process/child_process.hpp"
#include "common/process/own_program.hpp"
#include "common/units/quantities.hpp"
#include "common/wire/wire.hpp"
#include "coordinator/experiment/experiment.hpp"
#include "coordinator/experiment/plan_run.hpp"
#include "coordinator/studies/sweep/trial/trial_order.hpp"
#include "coordinator/studies/sweep/trial/warm_up_run.hpp"

namespace fedsim {
namespace {

constexpr std::chrono::milliseconds kTrialWatchPeriod{50};
constexpr std::size_t kMostTrialWarnings = 5;

std::string whole_file_bytes(const std::filesystem::path& path) {
  std::string bytes(file_size(path), '\0');
  if (!std::ifstream(path, std::ios::binary).read(bytes.data(), std::ssize(bytes))) {
    throw RunError("cannot read '" + path.string() + "': " + system_error_text());
  }
  return bytes;
}

/// A file without a name, so that even SIGKILL leaves nothing behind.
class MemoryFile {
 public:
  explicit MemoryFile(int descriptor) : file_(descriptor) {}
  MemoryFile(std::string_view bytes, unsigned flags) : file_(memfd_create("fedsim", flags)) {
    replace(bytes);
  }

  [[nodiscard]] std::string number() const { return std::to_string(file_.number()); }
  [[nodiscard]] std::string path() const { return "/proc/self/fd/" + number(); }
  void replace(std::string_view bytes) const {
    if (!(std::ofstream(path(), std::ios::binary) << bytes << std::flush)) {
      throw RunError("cannot hold a trial's data in memory: " + system_error_text());
    }
  }

 private:
  Descriptor file_;
};

std::map<std::string, std::string> take_trial_files(const std::filesystem::path& folder) {
  std::map<std::string, std::string> files;
  for (const auto& entry : std::filesystem::recursive_directory_iterator(folder)) {
    if (entry.is_regular_file()) {
      files[entry.path().lexically_relative(folder)] = whole_file_bytes(entry);
    }
  }
  remove_all(folder);
  return files;
}

TrialOutcome simulate_warm_up(const Arguments& arguments, Time end) {
  const Messages messages(true);
  const Scenario scenario = read_scenario_operand(arguments, messages).scenario;
  const Routes routes = compute_routes(scenario);
  const RunPlan plan = plan_run(scenario, routes, read_run_request(arguments), messages);
  WarmUpResult result = run_warm_up(scenario, routes, plan, end);
  return {.warm_up = to_wire(result.state), .arcs = std::move(result.arcs)};
}

TrialOutcome simulate_trial(TrialOrder order, const Command& run) {
  const MemoryFile scenario(std::exchange(order.scenario, {}), MFD_CLOEXEC);
  const MemoryFile assignment(order.assignment, MFD_CLOEXEC);
  // It comes to exist only if the files are wanted, and then for a moment.
  const std::filesystem::path out =
      std::filesystem::temp_directory_path() /
      fmt::format("fedsim-trial-{}-{:08x}", getpid(), std::random_device()());
  order.words.insert(order.words.end(), {scenario.path(), "--quiet", "--out", out});
  if (!order.assignment.empty()) {
    order.words.push_back("--partition=" + assignment.path());
  }
  const Arguments arguments(run, order.words);
  if (order.warm_up_end) {
    return simulate_warm_up(arguments, *order.warm_up_end);
  }
  Experiment experiment(arguments);
  RunRequest request = experiment.request();
  WarmUp warm_up;
  if (!order.warm_up.empty()) {
    from_wire(std::exchange(order.warm_up, {}), warm_up);
    request.warm_up = &warm_up;
  }
  experiment.perform(request, "");
  const auto locate = [&](std::string_view name) {
    return experiment.folder().readable_path(name);
  };
  TrialOutcome outcome{.metrics = measure_metrics(order.metrics, locate, experiment.scenario())};
  if (order.returns_files) {
    experiment.publish();
    outcome.files = take_trial_files(out);
  }
  return outcome;
}

TrialOutcome await_trial(std::string_view order, const std::function<void()>& beat) {
  const auto timeout = from_wire<TrialOrder>(order).timeout;
  const MemoryFile file(order, 0);
  ChildProcess process(own_program(), {"worker", "--trial", file.number()});
  const auto start = std::chrono::steady_clock::now();
  std::vector<std::string> warnings;
  std::string last_line;
  for (bool has_ended = false; !has_ended; beat()) {
    has_ended = process.wait_until(std::chrono::steady_clock::now() + kTrialWatchPeriod);
    for (const std::string& line : process.new_lines()) {
      constexpr std::string_view kWarning = "warning: ";
      if (!line.starts_with(kWarning)) {
        last_line = line;
      } else if (warnings.size() < kMostTrialWarnings) {
        warnings.push_back(line.substr(kWarning.size()));
      }
    }
    if (!has_ended && timeout && std::chrono::steady_clock::now() - start > *timeout) {
      return {.error = "it took more than the --trial-timeout of " + format_time(*timeout)};
    }
  }
  if (process.exit_status() == 0) {
    auto outcome = from_wire<TrialOutcome>(whole_file_bytes(file.path()));
    outcome.warnings = std::move(warnings);
    return outcome;
  }
  constexpr std::string_view kError = "fedsim: ";
  return {.error = last_line.starts_with(kError) ? last_line.substr(kError.size())
                                                 : "its process " + process.ending().value()};
}

}  // namespace

std::string supervise_trial(std::string_view order, const std::function<void()>& beat) {
  try {
    return to_wire(await_trial(order, beat));
  } catch (const std::runtime_error& error) {
    return to_wire(TrialOutcome{.error = error.what()});
  }
}

void perform_trial(int descriptor, const Command& run) {
  if (fcntl(descriptor, F_GET_SEALS) < 0) {
    throw InputError("--trial is for fedsim's own child processes");
  }
  fcntl(descriptor, F_SETFD, FD_CLOEXEC);
  const MemoryFile file(descriptor);
  auto order = from_wire<TrialOrder>(whole_file_bytes(file.path()));
  file.replace("");
  file.replace(to_wire(simulate_trial(std::move(order), run)));
}

}  // namespace fedsim
