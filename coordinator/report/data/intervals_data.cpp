#include <algorithm>

#include "common/text/strings.hpp"
#include "coordinator/report/data/report_data.hpp"
#include "coordinator/results/compare/result_table.hpp"
#include "coordinator/store/result_format.hpp"

namespace fedsim {
namespace {

constexpr std::size_t kMostStretchesShown = 400;

/// Consecutive intervals, with the worst of each value so that no failure is averaged away.
struct IntervalStretch {
  double start_s = 0;
  double end_s = 0;
  std::size_t intervals = 0;
  std::size_t unconverged = 0;
  double iterations = 0;
  double residual = 0;
};

}  // namespace

Json intervals_page_data(const ReportedRun& run) {
  CsvReader table = open_result_table(run.folder / kIntervalsFile);
  const NumberColumn start(table, "start_s");
  const NumberColumn end(table, "end_s");
  const NumberColumn iterations(table, "iterations");
  const NumberColumn residual(table, "residual");
  const std::size_t converged = table.column("converged");
  const std::size_t count = run.stored.facts.intervals;
  const std::size_t per_stretch = (std::max<std::size_t>(count, 1) - 1) / kMostStretchesShown + 1;
  std::vector<IntervalStretch> stretches;
  std::size_t rows = 0;
  for (; table.next_row(); ++rows) {
    if (rows % per_stretch == 0) {
      stretches.push_back({.start_s = start.value()});
    }
    const std::string truth = lower_case(table.field(converged));
    if (truth != "true" && truth != "false") {
      table.fail("converged: expected true or false");
    }
    IntervalStretch& stretch = stretches.back();
    stretch.end_s = end.value();
    ++stretch.intervals;
    stretch.unconverged += truth == "false" ? 1 : 0;
    stretch.iterations = std::max(stretch.iterations, iterations.value());
    stretch.residual = std::max(stretch.residual, residual.value());
  }
  if (rows != count) {
    table.fail("the table has " + std::to_string(rows) + " intervals, but run.json counts " +
               std::to_string(count));
  }
  Json data = Json::array();
  for (const IntervalStretch& stretch : stretches) {
    data.push_back({{"start_s", stretch.start_s},
                    {"end_s", stretch.end_s},
                    {"intervals", stretch.intervals},
                    {"unconverged", stretch.unconverged},
                    {"iterations", stretch.iterations},
                    {"residual", stretch.residual}});
  }
  return data;
}

}  // namespace fedsim
