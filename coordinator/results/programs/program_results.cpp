#include "coordinator/results/programs/program_results.hpp"

#include <fmt/core.h>

#include <cmath>
#include <cstring>

#include "common/process/shell_words.hpp"
#include "common/text/printable.hpp"
#include "coordinator/store/csv_writer.hpp"
#include "coordinator/store/result_format.hpp"
#include "coordinator/wording/in_words.hpp"

namespace fedsim {
namespace {

/// In real time. Schedulers hold any process up for less than this now and then.
constexpr double kTolerableLagS = 0.05;
/// The share of the time that a run at the advised ratio would be busy at most.
constexpr double kAdvisedBusyShare = 0.7;

using Manner = ProgramEnding::Manner;

bool is_as_expected(const ProgramSpec& program, const ProgramEnding& ending) {
  return program.expected_status
             ? ending.manner == Manner::kExited && ending.number == *program.expected_status
             : ending.manner == Manner::kRunning;
}

std::string describe_surprise(const ProgramSpec& program, const ProgramEnding& ending) {
  const double at_s = to_seconds(ending.at);
  if (ending.manner == Manner::kRunning) {
    return fmt::format("was still running at {:.6g} s; if it is a server, say 'expect: running'",
                       at_s);
  }
  if (ending.manner == Manner::kKilled) {
    const char* name = sigdescr_np(ending.number);
    return fmt::format("was killed by signal {} ({}) at {:.6g} s", ending.number,
                       name != nullptr ? name : "unnamed", at_s);
  }
  return fmt::format("exited with status {} at {:.6g} s, but was to {}", ending.number, at_s,
                     program.expected_status ? fmt::format("exit with {}", *program.expected_status)
                                             : "keep running");
}

/// Rounded down to two digits.
double advised_ratio(const Pace& pace) {
  const double ratio = kAdvisedBusyShare * pace.capacity;
  const double unit = std::pow(10, std::floor(std::log10(ratio)) - 1);
  return std::stod(fmt::format("{:.2g}", std::floor(ratio / unit) * unit));
}

struct EndedProgram {
  std::size_t number = 0;
  std::string_view host;
  const ProgramSpec& program;
  const ProgramEnding& ending;

  [[nodiscard]] std::optional<std::uint32_t> number_if(Manner manner) const {
    return ending.manner == manner ? std::optional<std::uint32_t>(ending.number) : std::nullopt;
  }
};

constexpr std::array<std::string_view, 3> kMannerNames{"running", "exited", "killed"};

constexpr auto kProgramColumns = std::to_array<Column<EndedProgram>>({
    {"program", [](auto& row) { return row.number; }},
    {"host", [](auto& row) { return row.host; }},
    {"command", [](auto& row) { return shell_command(row.program.command); }},
    {"start_s", [](auto& row) { return row.program.start; }},
    {"end_s", [](auto& row) { return row.ending.at; }},
    {"outcome", [](auto& row) { return kMannerNames.at(index(row.ending.manner)); }},
    {"exit_status", [](auto& row) { return row.number_if(Manner::kExited); }},
    {"signal", [](auto& row) { return row.number_if(Manner::kKilled); }},
    {"expected",
     [](auto& row) {
       const auto& status = row.program.expected_status;
       return status ? std::to_string(*status) : "running";
     }},
    {"as_expected", [](auto& row) { return is_as_expected(row.program, row.ending); }},
    {"cpu_s", [](auto& row) { return fmt::format("{:.6f}", row.ending.cpu_s); }},
});

}  // namespace

ProgramResults::ProgramResults(const Scenario& scenario, ResultFolder& folder,
                               std::filesystem::path subfolder)
    : scenario_(scenario),
      folder_(folder),
      subfolder_(std::move(subfolder)),
      endings_(scenario.programs.size()) {
  for (std::size_t program = 0; program < endings_.size(); ++program) {
    folder_.append(output_file(program, false), "");
    folder_.append(output_file(program, true), "");
  }
}

std::filesystem::path ProgramResults::output_file(std::size_t program, bool is_errors) const {
  return subfolder_ / kProgramsFolder /
         fmt::format("{}.{}", program, is_errors ? "stderr" : "stdout");
}

void ProgramResults::add(LiveNews news) {
  for (const ProgramOutput& output : news.outputs) {
    folder_.append(output_file(output.program, output.is_errors), output.bytes);
  }
  for (const ProgramEnding& ending : news.endings) {
    endings_.at(ending.program) = ending;
  }
  std::ranges::move(news.transfers, std::back_inserter(recording_.transfers));
  std::ranges::move(news.bursts, std::back_inserter(recording_.bursts));
  wayless_datagrams_ += news.wayless_datagrams;
  pace_.merge(news.pace);
  // Such a run may go on for far longer than its user expects.
  if (is_behind() && pace_.capacity < scenario_.time_ratio / 2 &&
      !std::exchange(has_warned_, true)) {
    Messages::warn("so far, " + describe_lag());
  }
}

bool ProgramResults::is_behind() const {
  return to_seconds(pace_.most_lag) > kTolerableLagS * scenario_.time_ratio;
}

std::string ProgramResults::describe_lag() const {
  const std::string lag =
      fmt::format("the simulation fell behind the programs' clocks by up to {:.3g} s",
                  to_seconds(pace_.most_lag));
  if (kAdvisedBusyShare * pace_.capacity < scenario_.time_ratio) {
    return fmt::format("{}, so their timings are off; a time_ratio of {} would hold", lag,
                       advised_ratio(pace_));
  }
  return fmt::format(
      "{}, while the machine was busy with other work; a time_ratio of {:.2g} would hold on a "
      "quiet one, and a lower one shrinks such gaps",
      lag, scenario_.time_ratio);
}

Json ProgramResults::finish() {
  CsvWriter<EndedProgram> table(folder_.add(subfolder_ / kProgramsFile), kProgramColumns);
  std::size_t surprises = 0;
  for (std::size_t at = 0; at < endings_.size(); ++at) {
    const ProgramSpec& program = scenario_.programs[at];
    const ProgramEnding& ending = endings_[at];
    surprises += is_as_expected(program, ending) ? 0 : 1;
    table.add(EndedProgram{at, scenario_.nodes[index(program.host)].name, program, ending});
  }
  write_replay(scenario_, std::exchange(recording_, {}), folder_.add(subfolder_ / kTraceFile),
               folder_.add(subfolder_ / kReplayFile));
  return {{"count", endings_.size()},
          {"unexpected", surprises},
          {"time_ratio", scenario_.time_ratio},
          {"most_lag_s", to_seconds(pace_.most_lag)},
          {"fell_behind", is_behind()},
          {"holding_ratio", std::isfinite(pace_.capacity) ? Json(advised_ratio(pace_)) : Json()}};
}

std::size_t ProgramResults::summarise(const Messages& messages) const {
  constexpr std::size_t kMostNamed = 10;
  std::size_t surprises = 0;
  for (std::size_t at = 0; at < endings_.size(); ++at) {
    const ProgramSpec& program = scenario_.programs[at];
    const std::string name =
        fmt::format("program {} ('{}' on '{}')", at, printable(program.command.front()),
                    printable(scenario_.nodes[index(program.host)].name));
    if (!is_as_expected(program, endings_[at]) && ++surprises <= kMostNamed) {
      Messages::warn(fmt::format("{} {}; see {}", name, describe_surprise(program, endings_[at]),
                                 output_file(at, true).string()));
    }
    if (endings_[at].is_output_cut) {
      Messages::warn(fmt::format("the output of {} is cut at {} bytes", name, kMostOutputBytes));
    }
  }
  if (wayless_datagrams_ > 0) {
    Messages::warn(fmt::format(
        "{} of the programs never left, for want of a path to a host with programs; to load the "
        "way to a plain node, give it one such as 'sleep'",
        count_in_words(wayless_datagrams_, "datagram")));
  }
  messages.say(fmt::format("  {} of {} programs ended as expected; at most {:.3g} ms behind",
                           endings_.size() - surprises, endings_.size(),
                           1e3 * to_seconds(pace_.most_lag)));
  if (is_behind()) {
    Messages::warn(describe_lag());
  }
  return surprises;
}

}  // namespace fedsim
