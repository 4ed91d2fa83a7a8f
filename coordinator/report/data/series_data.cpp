#include <cmath>
#include <map>

#include "common/text/printable.hpp"
#include "coordinator/report/data/report_data.hpp"
#include "coordinator/results/compare/result_table.hpp"
#include "coordinator/store/result_format.hpp"

namespace fedsim {
namespace {

constexpr std::int64_t kMostSeriesBins = 400;
constexpr std::size_t kMostFlowsWithSeries = 12;

struct SeriesBin {
  double sent = 0;
  double received = 0;
  double lost = 0;
  double bytes = 0;
  double total_delay_s = 0;
};

/// A whole number of periods, so that no row has to be split.
Time series_bin_width(const Scenario& scenario) {
  const std::int64_t periods = (scenario.duration - Time(1)) / scenario.series + 1;
  return scenario.series * ((periods - 1) / kMostSeriesBins + 1);
}

Json binned_series_points(const std::vector<SeriesBin>& bins, Time width, Time duration) {
  const auto ratio = [](double part, double whole) {
    return whole > 0 ? Json(part / whole) : Json();
  };
  Json points = Json::array();
  Time start{};
  for (const SeriesBin& bin : bins) {
    const Time end = start + std::min(width, duration - start);
    points.push_back({{"start_s", to_seconds(start)},
                      {"end_s", to_seconds(end)},
                      {"goodput", 8 * bin.bytes / to_seconds(end - start)},
                      {"delay", ratio(bin.total_delay_s, bin.received)},
                      {"loss", ratio(bin.lost, bin.sent)}});
    start = end;
  }
  return points;
}

}  // namespace

Json series_page_data(const ReportedRun& run, const std::vector<std::size_t>& flows) {
  const Scenario& scenario = run.scenario;
  Json data = Json::array();
  if (scenario.series == Time{}) {
    return data;
  }
  const Time width = series_bin_width(scenario);
  std::vector<SeriesBin> all((scenario.duration - Time(1)) / width + 1);
  const std::size_t singled_out = std::min(flows.size(), kMostFlowsWithSeries);
  std::map<std::string_view, std::vector<SeriesBin>> by_flow;
  for (std::size_t i = 0; i < singled_out; ++i) {
    by_flow[scenario.flows[flows[i]].name] = all;
  }

  CsvReader table = open_result_table(run.folder / kFlowSeriesFile);
  const NumberColumn start(table, "start_s");
  const NumberColumn end(table, "end_s");
  const NumberColumn sent(table, "sent_packets");
  const NumberColumn received(table, "received_packets");
  const NumberColumn lost(table, "lost_packets");
  const NumberColumn bytes(table, "received_bytes");
  const NumberColumn delay(table, "mean_delay_s");
  const std::size_t name = table.column("flow");
  while (table.next_row()) {
    const double place = std::floor((start.value() + end.value()) / 2 / to_seconds(width));
    if (place < 0 || place >= static_cast<double>(all.size())) {
      table.fail("the period lies outside the run");
    }
    const auto add_to = [&](std::vector<SeriesBin>& bins) {
      SeriesBin& bin = bins[static_cast<std::size_t>(place)];
      const double packets = received.value();
      bin.sent += sent.value();
      bin.received += packets;
      bin.lost += lost.value();
      bin.bytes += bytes.value();
      bin.total_delay_s += delay.value_if_any().value_or(0) * packets;
    };
    add_to(all);
    if (const auto found = by_flow.find(table.field(name)); found != by_flow.end()) {
      add_to(found->second);
    }
  }

  const auto add_series = [&](const std::string& title, const std::vector<SeriesBin>& bins) {
    data.push_back(
        {{"name", title}, {"points", binned_series_points(bins, width, scenario.duration)}});
  };
  add_series("all flows", all);
  for (std::size_t i = 0; i < singled_out; ++i) {
    const std::string& flow = scenario.flows[flows[i]].name;
    add_series(printable(flow), by_flow.at(flow));
  }
  return data;
}

}  // namespace fedsim
