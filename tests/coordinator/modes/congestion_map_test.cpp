#include "coordinator/runtime/modes/federated/congestion_map.hpp"

#include <doctest/doctest.h>

namespace fedsim::testing {

TEST_CASE("congestion is news only when an arc joins or leaves, or its severity drifts") {
  const auto losing = [](std::size_t arc, float loss) {
    return std::vector<Congestion>{{id_at<ArcId>(arc), {.loss = loss}}};
  };
  CongestionMap map(std::vector<double>(2));
  map.discover(losing(0, 0.1F));
  map.mark();
  for (int interval = 0; interval < 20; ++interval) {
    map.settle(losing(0, interval % 2 == 0 ? 0.08F : 0.13F));
    CHECK_FALSE(map.has_changed());
  }
  SUBCASE("it grows") {
    map.settle(losing(0, 0.5F));
  }
  SUBCASE("it fades") {
    map.settle({});
    map.settle({});
  }
  SUBCASE("another arc joins") {
    map.discover(losing(1, 0.1F));
  }
  CHECK(map.has_changed());
}

}  // namespace fedsim::testing
