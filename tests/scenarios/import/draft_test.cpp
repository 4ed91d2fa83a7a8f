#include <doctest/doctest.h>

#include <array>
#include <cmath>
#include <numbers>
#include <string>
#include <vector>

#include "common/random/random_stream.hpp"
#include "scenarios/import/draft/great_circle.hpp"
#include "scenarios/import/draft/speed_label.hpp"

namespace fedsim::testing {

TEST_CASE("great circles agree with the angle between unit vectors") {
  const auto unit_vector = [](const Position& place) {
    const double latitude = place.y * std::numbers::pi / 180;
    const double longitude = place.x * std::numbers::pi / 180;
    return std::array{std::cos(latitude) * std::cos(longitude),
                      std::cos(latitude) * std::sin(longitude), std::sin(latitude)};
  };
  RandomStream random(1, 0, Purpose::kTest);
  for (int i = 0; i < 1000; ++i) {
    const Position a{360 * random.uniform() - 180, 180 * random.uniform() - 90, true};
    const Position b{360 * random.uniform() - 180, 180 * random.uniform() - 90, true};
    const auto u = unit_vector(a);
    const auto v = unit_vector(b);
    const double angle = std::acos(u[0] * v[0] + u[1] * v[1] + u[2] * v[2]);
    REQUIRE(great_circle_km(a, b) == doctest::Approx(6371 * angle).epsilon(1e-9));
  }
  CHECK(great_circle_km({10, 50}, {10, 50}) == 0);
  CHECK(great_circle_km({0, 0}, {180, 0}) == doctest::Approx(6371 * std::numbers::pi));
}

TEST_CASE("speeds are found in free text") {
  const std::vector<std::pair<std::string_view, double>> labels{{"10 Gbps", 1e10},
                                                                {"2.5Gb/s", 2.5e9},
                                                                {"2,5 Gbit/s", 2.5e9},
                                                                {"1,000 Mbps", 1e9},
                                                                {"4x10G", 4e10},
                                                                {"3 × 1 GbE", 3e9},
                                                                {"34-155 Mbit/s", 155e6},
                                                                {"< 2 Mbps spare", 2e6},
                                                                {"fibre (40Gbps, 1Gbps)", 4e10},
                                                                {"OC-48c", 2488.32e6},
                                                                {"2xSTM-4", 1244.16e6},
                                                                {"leased T1", 1.544e6},
                                                                {"DS-3", 44.736e6},
                                                                {"Fast Ethernet", 1e8},
                                                                {"Gigabit Ethernet", 1e9},
                                                                {"10 Gigabit Ethernet", 1e10},
                                                                {"64 kbit/s", 64e3},
                                                                {"9600 bps", 9600}};
  for (const auto& [label, speed] : labels) {
    const std::string shown(label);
    INFO(shown);
    CHECK(speed_in_label(label).value_or(BitRate{}).bits_per_second() == doctest::Approx(speed));
  }
  for (const char* label : {"", "Purple", "WDM", "120 km", "built 2009", "10 miles", "E12", "x"}) {
    INFO(std::string(label));
    CHECK_FALSE(speed_in_label(label).has_value());
  }
}

}  // namespace fedsim::testing
