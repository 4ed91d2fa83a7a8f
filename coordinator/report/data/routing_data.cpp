#include <algorithm>

#include "common/text/printable.hpp"
#include "common/text/strings.hpp"
#include "coordinator/report/data/report_data.hpp"
#include "coordinator/report/data/thinning.hpp"
#include "coordinator/results/compare/result_table.hpp"
#include "coordinator/store/result_format.hpp"

namespace fedsim {
namespace {

constexpr std::size_t kMostPhasesShown = 300;

Json read_page_phases(const std::filesystem::path& file) {
  CsvReader table = open_result_table(file);
  const NumberColumn time(table, "time_s");
  const NumberColumn convergence(table, "convergence_s");
  const NumberColumn updates(table, "updates");
  const NumberColumn changes(table, "route_changes");
  const NumberColumn resets(table, "session_resets");
  const std::size_t event = table.column("event");
  const std::size_t verdict_column = table.column("verdict");
  const std::size_t disputes = table.column("disputes");
  Json phases = Json::array();
  while (table.next_row()) {
    const std::string verdict = lower_case(table.field(verdict_column));
    if (verdict != "settled" && verdict != "interrupted" && verdict != "oscillating") {
      table.fail("verdict: expected settled, interrupted or oscillating");
    }
    phases.push_back({{"number", phases.size()},
                      {"time_s", time.value()},
                      {"event", printable(table.field(event))},
                      {"verdict", verdict},
                      {"convergence_s", verdict == "settled" ? Json(convergence.value()) : Json()},
                      {"updates", updates.count()},
                      {"route_changes", changes.count()},
                      {"session_resets", resets.count()},
                      {"disputes", printable(table.field(disputes))}});
  }
  if (phases.empty()) {
    table.fail("the table has no phase; is it cut off?");
  }
  return phases;
}

}  // namespace

Json routing_page_data(const std::filesystem::path& folder) {
  if (!exists(folder / kConvergenceFile)) {
    return {};
  }
  const Json phases = read_page_phases(folder / kConvergenceFile);
  Json data{{"phase_count", phases.size()}};
  for (const char* verdict : {"settled", "interrupted", "oscillating"}) {
    data[verdict] = std::count_if(phases.begin(), phases.end(),
                                  [&](const Json& phase) { return phase["verdict"] == verdict; });
  }
  data["has_updates"] = std::any_of(phases.begin(), phases.end(),
                                    [](const Json& phase) { return phase["updates"] > 0; });
  data["longest_s"] = std::max_element(phases.begin(), phases.end(), [](auto& a, auto& b) {
                        return a["convergence_s"] < b["convergence_s"];  // Null is the least.
                      })->at("convergence_s");

  // Disputes come before other unsettled phases, and those before the slowest.
  auto shown = heaviest_positions(phases.size(), kMostPhasesShown, [&](std::size_t i) -> double {
    constexpr double kLongest = std::numeric_limits<double>::max();
    const Json& phase = phases[i];
    if (phase["verdict"] == "settled") {
      return phase["convergence_s"];
    }
    return phase["verdict"] == "oscillating" ? kLongest : kLongest / 2;
  });
  std::ranges::sort(shown);
  for (const std::size_t position : shown) {
    data["phases"].push_back(phases[position]);
  }
  return data;
}

}  // namespace fedsim
