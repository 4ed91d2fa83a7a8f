#pragma once

#include <iosfwd>

#include "coordinator/studies/sweep/results/estimates.hpp"

namespace fedsim {

/// sweep.csv: a row for each trial that has ended.
void write_trials_table(const Study& study, const SweepFindings& findings, std::ostream& out);
/// summary.csv: a row for each point and metric.
void write_summary_table(const Study& study, const SweepFindings& findings, std::ostream& out);
/// For a terminal: the main metrics at the first points, or with a goal at the best.
void print_sweep_overview(const Study& study, const SweepFindings& findings, std::ostream& out);

}  // namespace fedsim
