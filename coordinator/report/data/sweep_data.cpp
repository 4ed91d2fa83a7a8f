#include <algorithm>
#include <map>

#include "common/text/printable.hpp"
#include "common/text/strings.hpp"
#include "coordinator/report/data/report_data.hpp"
#include "coordinator/report/data/thinning.hpp"
#include "coordinator/results/compare/result_table.hpp"
#include "coordinator/store/stored_json.hpp"

namespace fedsim {
namespace {

constexpr std::size_t kMostSweepEstimates = 10000;  // Points times metrics.
constexpr std::size_t kMostFailuresShown = 50;

struct SweptEstimate {
  std::uint64_t trials = 0;
  std::optional<double> mean;
  std::optional<double> low;
  std::optional<double> high;
};

struct SweptPoint {
  std::vector<std::string> values;       // By key.
  std::vector<SweptEstimate> estimates;  // By metric.
};

/// The varied keys in the table that a reader is going through.
class SweptKeyColumns {
 public:
  SweptKeyColumns(const CsvReader& table, const std::vector<std::string>& keys) : table_(table) {
    for (const std::string& key : keys) {
      std::string name = lower_case(key);
      std::ranges::replace(name, ' ', '_');
      columns_.push_back(table.column(name));
    }
  }

  [[nodiscard]] std::vector<std::string> values() const {
    std::vector<std::string> values;
    values.reserve(columns_.size());
    for (const std::size_t column : columns_) {
      values.push_back(table_.field(column));
    }
    return values;
  }

 private:
  const CsvReader& table_;
  std::vector<std::size_t> columns_;
};

Json swept_texts(std::vector<std::string> texts) {
  std::ranges::transform(texts, texts.begin(), printable);
  return texts;
}

std::vector<SweptPoint> read_swept_points(const std::filesystem::path& file,
                                          const std::vector<std::string>& keys,
                                          const std::vector<std::string>& metrics) {
  CsvReader table = open_result_table(file);
  const SweptKeyColumns key_columns(table, keys);
  const NumberColumn trials(table, "trials");
  const NumberColumn mean(table, "mean");
  const NumberColumn low(table, "ci_low");
  const NumberColumn high(table, "ci_high");
  const std::size_t metric_column = table.column("metric");
  std::map<std::vector<std::string>, std::size_t> positions;
  std::vector<SweptPoint> points;
  while (table.next_row()) {
    const auto metric = std::ranges::find(metrics, table.field(metric_column));
    if (metric == metrics.end()) {
      table.fail("sweep.json lists no metric '" + printable(table.field(metric_column)) + "'");
    }
    const auto [entry, is_new] = positions.try_emplace(key_columns.values(), points.size());
    if (is_new) {
      points.push_back({entry->first, std::vector<SweptEstimate>(metrics.size())});
    }
    points[entry->second].estimates[metric - metrics.begin()] = {
        trials.count(), mean.value_if_any(), low.value_if_any(), high.value_if_any()};
  }
  return points;
}

void add_swept_trials(const std::filesystem::path& file, const std::vector<std::string>& keys,
                      Json& data) {
  CsvReader table = open_result_table(file);
  const SweptKeyColumns key_columns(table, keys);
  const std::size_t trial = table.column("trial");
  const std::size_t seed = table.column("seed");
  const std::size_t status_column = table.column("status");
  const std::size_t error = table.column("error");
  std::size_t trials = 0;
  std::size_t failed = 0;
  data["failures"] = Json::array();
  for (; table.next_row(); ++trials) {
    const std::string status = lower_case(table.field(status_column));
    if (status != "ok" && status != "failed") {
      table.fail("status: expected ok or failed");
    }
    if (status == "failed" && failed++ < kMostFailuresShown) {
      data["failures"].push_back({{"trial", printable(table.field(trial))},
                                  {"values", swept_texts(key_columns.values())},
                                  {"seed", printable(table.field(seed))},
                                  {"error", printable(table.field(error))}});
    }
  }
  data["trial_count"] = trials;
  data["failed_count"] = failed;
}

/// sweep.json may give as a number what the tables give as text.
bool is_swept_value(const Json& stated, const std::string& field) {
  return stated == field || stated == Json::parse(field, nullptr, /*allow_exceptions=*/false);
}

/// The point that sweep.json names, or else the one with the best mean.
const SweptPoint* best_swept_point(const std::vector<SweptPoint>& points, std::size_t metric,
                                   bool maximizes, const std::vector<std::string>& keys,
                                   const Json& stated) {
  const SweptPoint* best = nullptr;
  for (const SweptPoint& point : points) {
    const auto& mean = point.estimates[metric].mean;
    if (!mean) {
      continue;
    }
    if (std::ranges::equal(keys, point.values, [&](const auto& key, const auto& value) {
          return stated.contains(key) && is_swept_value(stated.at(key), value);
        })) {
      return &point;
    }
    if (best == nullptr ||
        (maximizes ? mean > best->estimates[metric].mean : mean < best->estimates[metric].mean)) {
      best = &point;
    }
  }
  return best;
}

/// The other points that the intervals do not show to be worse than the best.
std::size_t count_swept_rivals(const std::vector<SweptPoint>& points, std::size_t metric,
                               bool maximizes, const SweptPoint& best) {
  return std::ranges::count_if(points, [&](const SweptPoint& point) {
    const auto& low = (maximizes ? best : point).estimates[metric].low;
    const auto& high = (maximizes ? point : best).estimates[metric].high;
    return &point != &best && point.estimates[metric].mean && (!low || !high || *low <= *high);
  });
}

Json swept_point_data(const SweptPoint& point) {
  Json estimates = Json::array();
  for (const SweptEstimate& estimate : point.estimates) {
    estimates.push_back({{"trials", estimate.trials},
                         {"mean", json_or_null(estimate.mean)},
                         {"low", json_or_null(estimate.low)},
                         {"high", json_or_null(estimate.high)}});
  }
  return {{"values", swept_texts(point.values)}, {"estimates", estimates}};
}

}  // namespace

Json sweep_page_data(const Json& stored, const std::filesystem::path& folder) {
  const std::vector<std::string> keys = stored.at("keys");
  const std::vector<std::string> metrics = stored.at("metrics");
  const Json& seeds = stored.at("seeds");
  const auto points = read_swept_points(folder / "summary.csv", keys, metrics);
  Json data{{"keys", swept_texts(keys)},
            {"metrics", swept_texts(metrics)},
            {"seeds", seeds.is_array() ? seeds.size() : seeds.get<std::size_t>()},
            {"point_count", points.size()},
            {"is_finished", stored.value("finished", true)},
            {"points", Json::array()},
            {"best", nullptr}};
  add_swept_trials(folder / "sweep.csv", keys, data);
  const std::size_t most = kMostSweepEstimates / std::max({metrics.size(), keys.size(), 1UL});
  for (const std::size_t position : spread_positions(points.size(), most)) {
    data["points"].push_back(swept_point_data(points[position]));
  }

  const bool maximizes = stored.value("maximize", Json()).is_string();
  const Json goal = stored.value(maximizes ? "maximize" : "minimize", Json());
  const std::size_t metric = std::find(metrics.begin(), metrics.end(), goal) - metrics.begin();
  if (metric < metrics.size()) {
    if (const auto* best =
            best_swept_point(points, metric, maximizes, keys, stored.value("best", Json()))) {
      data["best"] = swept_point_data(*best);
      data["best"]["metric"] = metric;
      data["best"]["rivals"] = count_swept_rivals(points, metric, maximizes, *best);
      data["best"]["is_greatest"] = maximizes;
    }
  }
  return data;
}

}  // namespace fedsim
