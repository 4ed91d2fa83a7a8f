#include <doctest/doctest.h>

#include <numeric>
#include <set>

#include "tests/domain_sim/radio/radio_lab.hpp"
#include "tests/support/within.hpp"

namespace fedsim::testing {
namespace {

/// Bianchi (2000), for a window of 32 that doubles five times. Times are in microseconds.
double bianchi_bps(int stations, double bits, double success_us, double collision_us) {
  double sends = 0.05;
  for (int round = 0; round < 1000; ++round) {
    const double p = 1 - std::pow(1 - sends, stations - 1);
    const double next = 2 * (1 - 2 * p) / ((1 - 2 * p) * 33 + 32 * p * (1 - std::pow(2 * p, 5)));
    sends += (next - sends) / 10;
  }
  const double idle = std::pow(1 - sends, stations);
  const double success = stations * sends * std::pow(1 - sends, stations - 1);
  return 1e6 * success * bits /
         (20 * idle + success * success_us + (1 - idle - success) * collision_us);
}

double star_bps(int stations, const RadioSettings& settings) {
  std::vector<std::array<RadioIndex, 2>> links;
  for (int station = 1; station <= stations; ++station) {
    links.push_back({static_cast<RadioIndex>(station), 0});
  }
  return MacLab(radios_at(star_of(stations, 20), settings), 1000).saturate(links, 20s);
}

TEST_CASE("saturated stations get what Bianchi's model gives") {
  constexpr double kData = 192 + 8 * 1036 / 2.0;
  constexpr double kReply = 10 + 192 + 8 * 14;
  constexpr double kRts = 192 + 8 * 20;
  for (const int stations : {1, 5, 10, 20}) {
    CAPTURE(stations);
    CHECK(star_bps(stations, {}) ==
          within(0.03, bianchi_bps(stations, 8000, kData + kReply + 50, kData + 50)));
    CHECK(
        star_bps(stations, {.rts_threshold = 0}) ==
        within(0.03, bianchi_bps(stations, 8000, kRts + 10 + kData + 2 * kReply + 50, kRts + 50)));
  }
}

TEST_CASE("hidden terminals lose frames, and RTS and CTS win most of them back") {
  const auto run = [](RadioSettings settings) {
    MacLab lab(radios_at({{0, 0}, {200, 0}, {400, 0}}, settings), 1000);
    const double bps = lab.saturate({{0, 1}, {2, 1}}, 20s);
    return std::pair(bps, lab.failures);
  };
  const auto [sensed_bps, sensed_failures] = run({});
  const auto [hidden_bps, hidden_failures] = run({.sense_range = 250});
  const auto [rts_bps, rts_failures] = run({.sense_range = 250, .rts_threshold = 0});
  CHECK(sensed_failures == 0);
  CHECK(hidden_bps < 0.6 * sensed_bps);
  CHECK(rts_bps > 0.8 * sensed_bps);
  CHECK(rts_failures < hidden_failures / 2);
}

TEST_CASE("a frame carries as far as the range, and silences others as far as the sense range") {
  const auto pair_bps = [](double length, double gap) {
    return MacLab(radios_at({{-length, 0}, {0, 0}, {gap, 0}, {gap + length, 0}}), 1000)
        .saturate({{1, 0}, {2, 3}}, 2s);
  };
  CHECK(pair_bps(251, 2000) == 0);
  CHECK(pair_bps(249, 551) == within(0.01, 2 * star_bps(1, {})));
  CHECK(pair_bps(249, 549) < 0.6 * pair_bps(249, 551));
}

TEST_CASE("a hidden sender twice as far away spoils frames in free space, but not with two rays") {
  // It is 12 dB weaker by the fourth power, and 6 dB by the square. Capture takes 10 dB.
  const auto received = [](Propagation propagation) {
    MacLab lab(radios_at({{0, 0}, {100, 0}, {300, 0}, {400, 0}},
                         {.propagation = propagation, .range = 150, .sense_range = 210}),
               1000);
    lab.saturate({{0, 1}, {2, 3}}, 2s);
    return static_cast<double>(lab.received[0]) / lab.received[2];
  };
  CHECK(received(Propagation::kTwoRay) > 0.8);
  CHECK(received(Propagation::kFreeSpace) < 0.05);
}

TEST_CASE("the grid finds the radios that a look at all of them finds") {
  RandomStream random(1, 0, Purpose::kTest);
  const auto anywhere = [&] { return Spot{3000 * random.uniform(), 1000 * random.uniform()}; };
  RadioSpec spec;
  for (int at = 0; at < 200; ++at) {
    spec.nodes.push_back({.start = anywhere()});
    for (Time time{}; time < 20s; time += Time{random.below(Time{9s}.count())}) {
      spec.nodes.back().moves.push_back({time, anywhere(), 100 * random.uniform()});
    }
  }
  const Tracks tracks(spec);
  std::vector<RadioIndex> all(spec.nodes.size());
  std::iota(all.begin(), all.end(), 0);
  NodeGrid grid;
  for (Time now{}; now < 20s; now += 100ms) {
    if (now % 5s == Time{}) {
      grid.file(tracks, all, now, 300);
    }
    const Spot centre = anywhere();
    std::set<RadioIndex> found;
    grid.search(centre, 300, now, [&](RadioIndex radio, double) { found.insert(radio); });
    CHECK(std::ranges::all_of(all, [&](RadioIndex radio) {
      return found.contains(radio) ==
             (squared_distance(centre, tracks.of_radio[radio].at(now)) <= 300 * 300);
    }));
  }
}

}  // namespace
}  // namespace fedsim::testing
