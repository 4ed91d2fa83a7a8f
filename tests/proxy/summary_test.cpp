#include <doctest/doctest.h>
#include <cmath>

#include "proxy/summary/binned_meter.hpp"
#include "proxy/summary/residual.hpp"
#include "tests/support/within.hpp"

namespace fedsim::testing {

TEST_CASE("the residual is the RMS of the misses over their allowances, pooled across domains") {
  Residual first;
  CHECK(first.norm() == 0);
  first.add(Residual::kDelay, -6, 2);
  CHECK(first.norm() == 3);
  Residual second;
  second.add(Residual::kDelay, 0.4, 0.1);
  first += second;
  CHECK(first.norm() == within(1e-12, std::sqrt((9.0 + 16) / 2)));
}

TEST_CASE("many small misses hide neither another kind nor an outlier") {
  Residual residual;
  for (int flow = 0; flow < 10'000; ++flow) {
    residual.add(Residual::kDelay, 0, 1);
  }
  residual.add_outlier(4, 1);
  CHECK(residual.norm() < 1);
  residual.add(Residual::kLoss, 1.5, 1);
  CHECK(residual.norm() == 1.5);
  residual.add(Residual::kDelay, -10, 1);
  CHECK(residual.norm() == 2);
}

TEST_CASE("waits and marks are means over the packets that passed, and losses compound") {
  const QueueEffect mean = QueueTotals{.packets = 8, .drops = 4, .marks = 1, .wait_s = 2}.mean();
  const QueueEffect twice = compose(mean, mean);
  CHECK(twice.wait_s == 1);
  CHECK(twice.loss == 1 - 0.5 * 0.5);
  CHECK(twice.mark == 1 - 0.75 * 0.75);
  CHECK(QueueTotals{}.mean().wait_s == 0);
  CHECK(QueueTotals{}.mean().loss == 0);
}

TEST_CASE("a meter counts what lies outside its interval in the nearest bin") {
  BinnedMeter<int> meter;
  meter.start(2, 10s, 14s, 4);
  for (const Time time : {9s, 10s, 14s, 99s}) {
    ++meter.at(1, time);
  }
  ++meter.at(1, 12'500ms);
  CHECK(std::ranges::equal(meter.row(0), std::vector{0, 0, 0, 0}));
  CHECK(std::ranges::equal(meter.row(1), std::vector{2, 0, 1, 2}));
}

}  // namespace fedsim::testing
