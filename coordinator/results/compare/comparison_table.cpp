#include "coordinator/results/compare/comparison_table.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <ostream>

#include "common/text/printable.hpp"

namespace fedsim {
namespace {

std::string percent_cell(double fraction) {
  return fmt::format("{:.2f}%", 100 * fraction);
}

std::string change_cell(std::optional<double> fraction) {
  return fraction ? fmt::format("{:+.2f}%", 100 * *fraction) : "-";
}

std::string seconds_cell(std::optional<double> seconds) {
  if (!seconds) {
    return "-";
  }
  return *seconds < 1 ? fmt::format("{:.4g} ms", 1000 * *seconds)
                      : fmt::format("{:.2f} s", *seconds);
}

std::string error_cells(const ErrorSummary& error) {
  return fmt::format("{:>8}{:>8}{:>8}{:>8}", percent_cell(error.rms), percent_cell(error.p95),
                     percent_cell(error.worst), change_cell(error.bias));
}

void print_error_rows(std::string_view title, const std::vector<MetricComparison>& rows,
                      bool has_noise_floor, std::ostream& out) {
  const std::string columns = fmt::format("{:>8}{:>8}{:>8}{:>8}", "RMS", "95th", "worst", "bias");
  out << '\n';
  if (has_noise_floor) {
    out << fmt::format("{:13}{:^32} |{:>28}\n", "", "error", "noise floor (two seeds)");
  }
  out << fmt::format("{:13}{}{}\n", title, columns, has_noise_floor ? " |" + columns : "");
  for (const MetricComparison& row : rows) {
    out << fmt::format("  {:11}{}{}\n", row.metric, error_cells(row.error),
                       row.noise_floor ? " |" + error_cells(*row.noise_floor) : "");
  }
}

void print_completion_rows(const std::vector<SizeClassComparison>& rows, std::ostream& out) {
  const auto line = [&](std::string_view size, std::string_view measure, const auto& baseline,
                        const auto& trial, std::string_view error, std::string_view floor) {
    const std::string text = fmt::format("{:18}{:12}{:>14}{:>14}{:>9}{:>13}", size, measure,
                                         baseline, trial, error, floor);
    out << text.substr(0, text.find_last_not_of(' ') + 1) << '\n';
  };
  const auto unfinished = [](const CompletionTimes& times) {
    return fmt::format("{} of {}", times.unfinished, times.transfers);
  };
  out << '\n';
  line("Completion time", "", "baseline", "trial", "error", "noise floor");
  for (const SizeClassComparison& row : rows) {
    line(fmt::format("  {}", row.size), "median", seconds_cell(row.baseline.median_s),
         seconds_cell(row.trial.median_s), change_cell(row.error.median),
         change_cell(row.noise_floor.median));
    line("", "99th", seconds_cell(row.baseline.p99_s), seconds_cell(row.trial.p99_s),
         change_cell(row.error.p99), change_cell(row.noise_floor.p99));
    line("", "unfinished", unfinished(row.baseline), unfinished(row.trial), "", "");
  }
}

void print_loss_rows(const std::vector<LossComparison>& rows, std::ostream& out) {
  const auto line = [&](const auto&... cells) {
    out << fmt::format("{:30}{:>14}{:>14}{:>9}{:>13}\n", cells...);
  };
  out << '\n';
  line("Lost packets", "baseline", "trial", "error", "noise floor");
  for (const LossComparison& row : rows) {
    line(fmt::format("  {}", row.cause), row.baseline, row.trial, change_cell(row.error),
         change_cell(row.noise_floor));
  }
}

void print_bgp_rows(const BgpComparison& bgp, std::ostream& out) {
  constexpr std::size_t kMostEventRows = 20;
  const auto line = [&](const auto&... cells) {
    out << fmt::format("{:30.29}{:>14}{:>14}{:>11}{:>11}\n", cells...);
  };
  const auto time_cell = [](const StoredPhase& phase) {
    return phase.convergence_s ? seconds_cell(phase.convergence_s) : printable(phase.verdict);
  };
  out << fmt::format("\nBest routes: {} of {} differ", bgp.best_routes.differing,
                     bgp.best_routes.routes);
  if (bgp.noise_floor) {
    out << fmt::format(" (noise floor: {})", bgp.noise_floor->differing);
  }
  out << fmt::format("\n\n{:>58}{:>22}\n", "convergence time", "updates");
  line("Event", "baseline", "trial", "baseline", "trial");
  const std::size_t events = bgp.baseline_phases.size();
  for (std::size_t i = 0; i < std::min(events, kMostEventRows); ++i) {
    const StoredPhase& baseline = bgp.baseline_phases[i];
    const StoredPhase& trial = bgp.trial_phases[i];
    line(fmt::format("  {:g} s {}", baseline.time_s, printable(baseline.event)),
         time_cell(baseline), time_cell(trial), baseline.updates, trial.updates);
  }
  if (events > kMostEventRows) {
    out << fmt::format("  and {} more, which the JSON lists\n", events - kMostEventRows);
  }
}

void print_cost_rows(const Comparison& comparison, std::ostream& out) {
  const auto line = [&](std::string_view label, const auto& cell, std::string_view remark = "") {
    out << fmt::format("  {:26}{:>12}{:>14}{}\n", label, cell(comparison.baseline),
                       cell(comparison.trial), remark);
  };
  const auto time = [&](std::string_view label, double RunFacts::*cost, std::string_view kind) {
    line(
        label, [&](const RunFacts& run) { return seconds_cell(run.*cost); },
        fmt::format("{:9.2f}x {}", comparison.speed_up(cost), kind));
  };
  const auto memory = [&](std::string_view label, double RunFacts::*peak) {
    line(label, [&](const RunFacts& run) { return fmt::format("{:.1f} MiB", run.*peak); });
  };
  out << fmt::format("\n{:28}{:>12}{:>14}{:>13}\n", "Run", "baseline", "trial", "speed-up");
  line("mode", [](const RunFacts& run) { return printable(run.mode); });
  line("domains", [](const RunFacts& run) { return run.domains; });
  line("seed", [](const RunFacts& run) { return run.seed; });
  time("wall time, whole run", &RunFacts::wall_s, "measured");
  time("wall time, simulation", &RunFacts::simulation_s, "measured");
  time("critical path", &RunFacts::critical_path_s, "projected");
  line("iterations per interval",
       [](const RunFacts& run) { return fmt::format("{:.2f}", run.iterations_per_interval); });
  line("unconverged intervals", [](const RunFacts& run) {
    return fmt::format("{} of {}", run.unconverged_intervals, run.intervals);
  });
  memory("memory, largest worker", &RunFacts::largest_worker_mib);
  memory("memory, all processes", &RunFacts::all_processes_mib);
}

}  // namespace

void print_comparison(const Comparison& comparison, std::ostream& out) {
  if (!comparison.per_flow.empty()) {
    print_error_rows("Per flow", comparison.per_flow, comparison.has_noise_floor, out);
    print_error_rows("Per domain", comparison.per_domain, comparison.has_noise_floor, out);
  }
  if (!comparison.completion_times.empty()) {
    print_completion_rows(comparison.completion_times, out);
  }
  if (!comparison.losses.empty() && !comparison.per_flow.empty()) {
    print_loss_rows(comparison.losses, out);
  }
  if (comparison.bgp) {
    print_bgp_rows(*comparison.bgp, out);
  }
  print_cost_rows(comparison, out);
  out << "\nErrors are relative, but for loss, which is in points of the loss ratio.\n"
         "The critical path is a projection of the simulation time with a core per domain.\n";
}

}  // namespace fedsim
