#include "coordinator/results/compare/comparison.hpp"

#include <doctest/doctest.h>

#include <algorithm>
#include <cmath>

namespace fedsim {
namespace {

const DeliveryMetric& metric_named(std::string_view name) {
  return *std::ranges::find(kDeliveryMetrics, name, &DeliveryMetric::name);
}

}  // namespace

TEST_CASE("errors are differences over the mean of both values") {
  const std::vector<Delivery> baseline{{.goodput_bps = 90}, {.goodput_bps = 50}, {}};
  const std::vector<Delivery> trial{{.goodput_bps = 110}, {.goodput_bps = 150}, {}};
  const auto error = summarise_errors(metric_named("goodput"), baseline, trial).value();
  CHECK(error.rms == doctest::Approx(std::sqrt((0.2 * 0.2 + 1) / 3)));
  CHECK(error.worst == doctest::Approx(1));
  CHECK(error.worst_position == 1);
  CHECK(error.bias.value() == doctest::Approx(260.0 / 140 - 1));
}

TEST_CASE("a flow that finishes in one run only is an error of 200 %") {
  const std::vector<Delivery> baseline{{.completion_s = 1}, {.completion_s = 2}, {}};
  const std::vector<Delivery> trial{{.completion_s = 1}, {}, {}};
  const auto error = summarise_errors(metric_named("completion"), baseline, trial).value();
  CHECK(error.count == 2);
  CHECK(error.worst == 2);
  CHECK(error.bias == 0);
  CHECK_FALSE(summarise_errors(metric_named("delay"), baseline, trial));
}

TEST_CASE("the error in loss is in points") {
  const std::vector<Delivery> baseline{{.sent_packets = 100, .lost_packets = 3}};
  const std::vector<Delivery> trial{{.sent_packets = 200}};
  const auto error = summarise_errors(metric_named("loss"), baseline, trial).value();
  CHECK(error.rms == doctest::Approx(0.03));
  CHECK(error.bias.value() == doctest::Approx(-0.03));
}

TEST_CASE("a domain's delay weighs its flows by packets, and an idle domain is left out") {
  Scenario scenario;
  scenario.flows = {{"f", NodeId{1}, NodeId{0}}, {"g", NodeId{1}, NodeId{0}}};
  const Partition partition{{DomainId{0}, DomainId{1}}, {"idle", "busy"}};
  const StoredRun baseline{.flows = {{.received_packets = 9, .total_delay_s = 9},
                                     {.received_packets = 1, .total_delay_s = 1}}};
  StoredRun trial = baseline;
  trial.flows[1].total_delay_s = 3;
  const Comparison comparison = compare_runs(scenario, partition, {baseline, trial}, {});
  CHECK(comparison.per_flow.at(0).worst_name == "g");
  CHECK(comparison.per_flow.at(0).error.bias.value() == doctest::Approx(1));
  CHECK(comparison.per_domain.at(0).worst_name == "busy");
  CHECK(comparison.per_domain.at(0).error.bias.value() == doctest::Approx(0.2));
  CHECK(comparison.domains.size() == 1);
}

TEST_CASE("completion times go by size, and count the unfinished") {
  StoredRun baseline;
  StoredRun trial;
  for (int i = 200; i >= 1; --i) {
    baseline.transfers.push_back({10'000, i});
    trial.transfers.push_back({10'000, 2 * i});
  }
  baseline.transfers.push_back({10'001, 7});
  trial.transfers.push_back({10'001, std::nullopt});
  const auto rows = compare_runs({}, {}, {baseline, trial}, {}).completion_times;
  REQUIRE(rows.size() == 3);
  CHECK(rows[0].trial.transfers == 201);
  CHECK(rows[1].baseline.median_s == 100);
  CHECK(rows[1].baseline.p99_s == 198);
  CHECK(rows[1].p99.error == 1);
  CHECK(rows[2].trial.unfinished == 1);
  CHECK_FALSE(rows[2].median.error);
}

}  // namespace fedsim
