#include <doctest/doctest.h>

#include <cmath>
#include <set>

#include "common/random/random_stream.hpp"
#include "coordinator/studies/sweep/results/estimates.hpp"
#include "coordinator/studies/sweep/study/search.hpp"
#include "tests/support/refusal.hpp"

namespace fedsim::testing {
namespace {

using AxisValues = std::vector<std::string>;
using PointScore = std::function<std::optional<double>(const SweepPoint&)>;

struct SearchTrail {
  std::set<SweepPoint> tried;
  SweepPoint best;
};

SearchTrail follow_search(GridSearch search, const PointScore& score) {
  SearchTrail trail;
  double least = INFINITY;
  for (auto batch = search.next_batch(); !batch.empty(); batch = search.next_batch()) {
    for (const SweepPoint& point : batch) {
      REQUIRE(trail.tried.insert(point).second);
      search.report(point, score(point));
      if (score(point).value_or(INFINITY) < least) {
        least = *score(point);
        trail.best = point;
      }
    }
  }
  return trail;
}

bool is_any_point(const SweepPoint& /*point*/) {
  return true;
}

}  // namespace

TEST_CASE("an axis takes lists, structured values and ranges") {
  const auto values = [](const std::string& list) { return parse_axis("k=" + list).values; };
  CHECK(values("a, b c ,null") == AxisValues{"a", "b c", "null"});
  CHECK(values(R"([a, b],{x: "1,]", y: 2},"a,\"b",it's,=1+1)") ==
        AxisValues{"[a, b]", R"({x: "1,]", y: 2})", R"("a,\"b")", "it's", "=1+1"});
  CHECK(values("../a.gml,2024/../b.gml") == AxisValues{"../a.gml", "2024/../b.gml"});
  CHECK(values("3..5,10..35:10") == AxisValues{"3", "4", "5", "10", "20", "30"});
  CHECK(values("0.1..0.4") == AxisValues{"0.1", "0.2", "0.3", "0.4"});
  CHECK(values("0.09..0.11") == AxisValues{"0.09", "0.1", "0.11"});
  CHECK(values("1e6..3e6") == AxisValues{"1000000", "2000000", "3000000"});
  CHECK(values("0..1s:500ms") == AxisValues{"0s", "0.5s", "1s"});
  CHECK(values("1ms..1s:x10") == AxisValues{"1ms", "10ms", "100ms", "1000ms"});
  CHECK(values("500Mbps..2Gbps:x2") == AxisValues{"500Mbps", "1000Mbps", "2000Mbps"});
  CHECK(values("1%..0.03") == AxisValues{"1%", "2%", "3%"});
  CHECK(values("1..10000").size() == kMostAxisValues);
  CHECK(parse_axis("flows.=1+1.payload=5").key == "flows.=1+1.payload");
}

TEST_CASE("a bad axis is refused with the cause") {
  const std::vector<std::pair<std::string, std::string>> cases{
      {"k", "expected KEY=A,B,C"},        {"=1", "expected KEY=A,B,C"},
      {"k=", "a value is empty"},         {"k=1,,2", "a value is empty"},
      {"k=1..3,2", "'2' is there twice"}, {"k=5..1", "ends below its start"},
      {"k=1..", "expected FROM..TO"},     {"k=1..5:0", "above 0"},
      {"k=1..5:x1", "above 1"},           {"k=0..5:x2", "above 0"},
      {"k=1s..5Mbps", "of one kind"},     {"k=0..1e300:1", "at most 10000 values"}};
  for (const auto& each : cases) {
    check_refusal([&] { return parse_axis(each.first); }, each.second);
  }
}

TEST_CASE("a search finds the bottom of a tilted bowl with a hundredth of the grid") {
  for (std::uint64_t seed = 0; seed < 50; ++seed) {
    CAPTURE(seed);
    RandomStream random(seed, 0, Purpose::kTest);
    const SweepPoint bottom{random.below(100), random.below(100)};
    const double tilt = 2 * random.uniform() - 1;
    const SearchTrail trail =
        follow_search(GridSearch({100, 100}, 100, is_any_point), [&](const SweepPoint& point) {
          const double x = static_cast<double>(point[0]) - static_cast<double>(bottom[0]);
          const double y = static_cast<double>(point[1]) - static_cast<double>(bottom[1]);
          return x * x + tilt * x * y + y * y;
        });
    CHECK(trail.best == bottom);
    CHECK(trail.tried.size() == 100);
  }
}

TEST_CASE("a search keeps to allowed points, outlives failures, and ends") {
  const auto is_ordered = [](const SweepPoint& point) { return point[0] < point[1]; };
  const SearchTrail trail = follow_search(
      GridSearch({40, 40}, 80, is_ordered), [](const SweepPoint& point) -> std::optional<double> {
        return point[0] > 30 ? std::nullopt
                             : std::optional(static_cast<double>(3 * point[1] - 4 * point[0] + 99));
      });
  CHECK(std::ranges::all_of(trail.tried, is_ordered));
  CHECK(trail.best == SweepPoint{30, 31});

  const auto fails = [](const SweepPoint& /*point*/) { return std::nullopt; };
  CHECK(follow_search(GridSearch({30, 30}, 20, is_any_point), fails).tried.size() == 20);
  CHECK(follow_search(GridSearch({3, 3}, 8, is_ordered), fails).tried.size() == 3);
}

TEST_CASE("a confidence interval covers the true mean 19 times in 20") {
  CHECK_FALSE(estimate_mean(std::vector{1.0}).margin);
  CHECK(estimate_mean(std::vector{0.1, 0.1, 0.1}).margin == 0);
  // Tables give 12.706 for one degree of freedom.
  CHECK(*estimate_mean(std::vector{1.0, 3.0}).margin == doctest::Approx(12.706).epsilon(1e-4));

  RandomStream random(1, 0, Purpose::kTest);
  int covered = 0;
  for (int round = 0; round < 4000; ++round) {
    std::vector<double> values(2 + round % 5);
    for (double& value : values) {
      value = std::sqrt(random.exponential(2)) * std::cos(2 * M_PI * random.uniform());
    }
    const MeanEstimate estimate = estimate_mean(values);
    covered += std::abs(*estimate.mean) <= *estimate.margin ? 1 : 0;
  }
  CHECK(std::abs(covered - 3800) < 50);
}

}  // namespace fedsim::testing
