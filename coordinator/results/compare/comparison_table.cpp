#include "coordinator/results/compare/comparison_table.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <ostream>

#include "common/text/printable.hpp"

namespace fedsim {
namespace {

/// Fewer for a large error, so that it keeps to its column.
int percent_decimals(double fraction) {
  return std::abs(fraction) < 0.9999 ? 2 : 0;
}

std::string percent_cell(std::optional<double> fraction) {
  return fraction ? fmt::format("{:.{}f}%", 100 * *fraction, percent_decimals(*fraction)) : "-";
}

std::string change_cell(std::optional<double> fraction) {
  return fraction ? fmt::format("{:+.{}f}%", 100 * *fraction, percent_decimals(*fraction)) : "-";
}

std::string seconds_cell(std::optional<double> seconds) {
  if (!seconds) {
    return "-";
  }
  return *seconds < 1 ? fmt::format("{:.4g} ms", 1000 * *seconds)
                      : fmt::format("{:.2f} s", *seconds);
}

void print_trimmed(const std::string& line, std::ostream& out) {
  out << line.substr(0, line.find_last_not_of(' ') + 1) << '\n';
}

std::string floor_cells(const std::optional<ErrorSummary>& floor) {
  return fmt::format("{:>7}{:>8}", floor ? percent_cell(floor->rms) : "-",
                     floor ? percent_cell(floor->worst) : "-");
}

void print_error_rows(std::string_view title, const std::vector<MetricComparison>& rows,
                      std::ostream& out) {
  const bool has_floors = rows.front().chaos_floor.has_value();
  const auto line = [&](std::string_view label, std::string_view errors, std::string_view chaos,
                        std::string_view noise) {
    const std::string floors = has_floors ? fmt::format(" |{:>15} |{:>15}", chaos, noise) : "";
    print_trimmed(fmt::format("{:13}{:^32}{}", label, errors, floors), out);
  };
  const auto four = [](const auto&... cells) {
    return fmt::format("{:>8}{:>8}{:>8}{:>8}", cells...);
  };
  out << '\n';
  if (has_floors) {
    line("", "error", "chaos floor", "noise floor");
  }
  line(title, four("RMS", "95th", "worst", "bias"), "RMS   worst", "RMS   worst");
  for (const MetricComparison& row : rows) {
    const ErrorSummary& error = row.error;
    line(fmt::format("  {}", row.metric),
         four(percent_cell(error.rms), percent_cell(error.p95), percent_cell(error.worst),
              change_cell(error.bias)),
         floor_cells(row.chaos_floor), floor_cells(row.noise_floor));
  }
}

void print_figure_line(std::ostream& out, const auto&... cells) {
  print_trimmed(fmt::format("{:29}{:>12}{:>12}{:>9}{:>9}{:>9}", cells...), out);
}

void print_figure_heading(std::string_view title, std::ostream& out) {
  out << '\n';
  print_figure_line(out, title, "baseline", "trial", "error", "chaos", "noise");
}

void print_figure(std::string_view label, const auto& baseline, const auto& trial,
                  const FlooredError& change, std::ostream& out) {
  print_figure_line(out, fmt::format("  {}", label), baseline, trial, change_cell(change.error),
                    percent_cell(change.chaos_floor), change_cell(change.noise_floor));
}

void print_link_rows(const LinkComparison& links, std::ostream& out) {
  print_error_rows("Per link", links.metrics, out);
  const FlooredError& misplaced = links.misplaced_drops;
  out << "  misplaced drops: " << percent_cell(misplaced.error);
  if (misplaced.chaos_floor) {
    out << fmt::format(" (chaos floor {}, noise floor {})", percent_cell(misplaced.chaos_floor),
                       percent_cell(misplaced.noise_floor));
  }
  out << '\n';
  const auto line = [&](std::string_view name, std::string_view run, const auto&... cells) {
    out << fmt::format("{:37} {:9}{:>9}{:>12}{:>12}\n", name, run, cells...);
  };
  const auto counts = [&](std::string_view name, std::string_view run, const StoredLink& link) {
    line(name, run, fmt::format("{:.0f}", link.dropped_packets), seconds_cell(link.wait_s),
         percent_cell(link.utilization));
  };
  if (!links.worst.empty()) {
    out << '\n';
    line("Worst links", "", "drops", "wait", "utilization");
  }
  for (const DifferingLink& link : links.worst) {
    counts(fmt::format("  {} to {}", printable(link.from), printable(link.to)), "baseline",
           link.baseline);
    counts("", "trial", link.trial);
  }
}

void print_total_rows(const std::vector<TotalComparison>& rows, std::ostream& out) {
  print_figure_heading("Totals", out);
  for (const TotalComparison& row : rows) {
    const auto cell = [&](double value) {
      return row.is_time ? seconds_cell(value) : fmt::format("{:.0f}", value);
    };
    print_figure(row.bias.measure, cell(row.baseline), cell(row.trial),
                 {row.bias.error, row.bias.chaos_floor, row.noise_floor}, out);
  }
}

void print_completion_rows(const std::vector<SizeClassComparison>& rows, std::ostream& out) {
  const auto label = [](std::string_view size, std::string_view measure) {
    return fmt::format("{:16}{}", size, measure);
  };
  const auto count = [&](std::string_view measure, std::size_t baseline, std::size_t trial) {
    print_figure_line(out, "  " + label("", measure), baseline, trial, "", "", "");
  };
  print_figure_heading("Completion time", out);
  for (const SizeClassComparison& row : rows) {
    print_figure(label(row.size, "median"), seconds_cell(row.baseline.median_s),
                 seconds_cell(row.trial.median_s), row.median, out);
    print_figure(label("", "99th"), seconds_cell(row.baseline.p99_s), seconds_cell(row.trial.p99_s),
                 row.p99, out);
    count("transfers", row.baseline.transfers, row.trial.transfers);
    count("unfinished", row.baseline.unfinished, row.trial.unfinished);
  }
}

void print_loss_rows(const std::vector<LossComparison>& rows, std::ostream& out) {
  print_figure_heading("Lost packets", out);
  for (const LossComparison& row : rows) {
    print_figure(row.cause, row.baseline, row.trial, row.change, out);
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
  if (bgp.chaos_floor && bgp.noise_floor) {
    out << fmt::format(" (chaos floor {}, noise floor {})", *bgp.chaos_floor, *bgp.noise_floor);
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
    print_error_rows("Per flow", comparison.per_flow, out);
    print_error_rows("Per domain", comparison.per_domain, out);
  }
  if (!comparison.per_link.metrics.empty()) {
    print_link_rows(comparison.per_link, out);
  }
  if (!comparison.totals.empty()) {
    print_total_rows(comparison.totals, out);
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
         "Chaos is what a tiny shift of the starts does to an exact run; noise, a seed.\n"
         "The critical path is a projection of the simulation time with a core per domain.\n\n";
  for (const std::string& line :
       verdict_lines(judge_accuracy(comparison.checks(), comparison.judged))) {
    out << line << '\n';
  }
}

}  // namespace fedsim
