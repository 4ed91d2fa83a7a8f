#include <doctest/doctest.h>
#include <cmath>
#include <map>

#include "tests/domain_sim/engine_run.hpp"

namespace fedsim::testing {
namespace {

/// Thresholds of 10 and 30. With a weight of 1, the average is the backlog itself.
LinkProperties red_link(double weight, bool gentle = true) {
  return {.rate = BitRate(8e6),
          .queue = {.limit = 200,
                    .discipline = Discipline::kRed,
                    .red = {.min_threshold = 10,
                            .max_threshold = 30,
                            .weight = weight,
                            .mean_packet_bytes = 1000,
                            .gentle = gentle}}};
}

/// How often each number of arrivals lies between two signals, at a steady backlog.
std::map<int, int> red_gaps(const LinkProperties& link, double backlog,
                            std::uint16_t bytes = 1000) {
  Red red(RandomStream(1, 0, Purpose::kTest));
  std::map<int, int> gaps;
  int gap = 0;
  for (int packet = 0; packet < 210'000; ++packet) {
    ++gap;
    if (red.judge(link, backlog, Time{}, bytes) != Red::Advice::kAccept) {
      ++gaps[std::exchange(gap, 0)];
    }
  }
  return gaps;
}

/// When CoDel signals, if a packet leaves every 10 us with the same sojourn.
std::vector<double> codel_signals_s(Codel& codel, Time from, Time to, Time sojourn,
                                    std::uint64_t bytes_behind = 50'000) {
  std::vector<double> times;
  for (Time now = from; now < to; now += 10us) {
    if (codel.should_signal({}, now, sojourn, bytes_behind, 1500)) {
      times.push_back(to_seconds(now - from));
    }
  }
  return times;
}

/// The bottleneck's counts over 50 s of two TCP flows in their steady state.
ArcCounters bottleneck_under_tcp(const QueueSpec& queue, bool ecn) {
  Scenario scenario = line_of({{}, {.rate = BitRate(20e6), .delay = 9ms, .queue = queue}}, 60s);
  send_stream(scenario, 0, 2, {.ecn = ecn});
  send_stream(scenario, 0, 2, {.ecn = ecn}).start = 130ms;
  return run_engine(scenario, 10s).arcs[2];
}

}  // namespace

TEST_CASE("RED spreads the gaps between signals evenly from 1 to 1/p") {
  CHECK(red_gaps(red_link(1), 10).empty());
  const std::map<int, int> gaps = red_gaps(red_link(1), 20);  // p is 0.05.
  CHECK(gaps.size() == 20);
  for (const auto& [gap, count] : gaps) {
    CHECK(count == within(0.12, 1000));
  }

  LinkProperties in_bytes = red_link(1);
  in_bytes.queue.in_bytes = true;
  CHECK(red_gaps(in_bytes, 20, 500).size() == 40);
}

TEST_CASE("above its upper threshold RED drops all, or if gentle rises to that at twice as much") {
  CHECK(red_gaps(red_link(1, false), 30).size() == 1);
  CHECK(red_gaps(red_link(1), 35).size() == 4);  // p is 0.25.
  CHECK(red_gaps(red_link(1), 60).size() == 1);
}

TEST_CASE("RED's average follows the backlog by its weight, and decays while the link is idle") {
  const LinkProperties link = red_link(0.01, false);
  Red red(RandomStream(1, 0, Purpose::kTest));
  int arrivals = 1;
  while (red.judge(link, 100, Time{}, 1000) != Red::Advice::kDrop) {
    ++arrivals;
  }
  CHECK(arrivals == std::ceil(std::log(1 - 30.0 / 100) / std::log(0.99)));

  for (int packet = 0; packet < 2000; ++packet) {
    red.judge(link, 100, Time{}, 1000);
  }
  // From 100, the average falls below 30 in 120 packet times.
  CHECK(Red(red).judge(link, 0, 118ms, 1000) == Red::Advice::kDrop);
  CHECK(Red(red).judge(link, 0, 120ms, 1000) != Red::Advice::kDrop);
}

TEST_CASE("an overloaded RED queue settles where its drops match the excess") {
  Scenario scenario = line_of({red_link(0.02)}, 200s);
  send_datagrams(scenario, 0, 1, 900us);
  // A tenth must go, and evenly spread signals take a share of 2p / (1 + p).
  const double p = 0.1 / (2 - 0.1);
  const ArcCounters arc = run_engine(scenario, 100s).arcs[0];
  CHECK(mean_backlog(arc, 100s) == within(0.05, 10 + 20 * p / 0.1));
  CHECK(arc.busy == 100s);
}

TEST_CASE("CoDel signals after an interval above target, and then every interval / sqrt(count)") {
  Codel codel;
  const std::vector<double> times = codel_signals_s(codel, 0s, 1s, 5ms);
  std::vector<double> expected{0.1};
  for (int count = 1; expected.back() + 0.1 / std::sqrt(count) < 1; ++count) {
    expected.push_back(expected.back() + 0.1 / std::sqrt(count));
  }
  REQUIRE(times.size() == expected.size());
  for (std::size_t signal = 0; signal < times.size(); ++signal) {
    CHECK(times[signal] == within(1e-4, expected[signal]));
  }

  SUBCASE("it resumes at the last rate soon after") {
    CHECK(codel_signals_s(codel, 1s, 1200ms, 4999us).empty());
    const std::vector<double> again = codel_signals_s(codel, 1200ms, 2s, 5ms);
    CHECK(again.at(0) == within(1e-4, 0.1));
    CHECK(again.at(1) - again.at(0) == within(1e-3, 0.1 / std::sqrt(times.size() - 1)));
  }
  SUBCASE("it starts afresh after 16 intervals") {
    CHECK(codel_signals_s(codel, 1s, 3s, 1s, 1500).empty());  // One packet is no standing queue.
    CHECK(codel_signals_s(codel, 3s, 4s, 5ms) == times);
  }
}

TEST_CASE("a CoDel link drops by its control law, and stays busy") {
  Scenario scenario = line_of(
      {{.rate = BitRate(8e6), .queue = {.limit = 10'000, .discipline = Discipline::kCodel}}}, 3s);
  send_datagrams(scenario, 0, 1, 500us);
  // The packet that leaves at 10 ms is the first to have waited 5 ms.
  std::uint64_t drops = 0;
  for (double time_s = 0.110; time_s <= 2.999; time_s += 0.1 / std::sqrt(drops)) {
    ++drops;
  }
  const ArcCounters arc = run_engine(scenario).arcs[0];
  CHECK(arc.dropped_packets == drops);
  CHECK(arc.busy == 3s);
}

TEST_CASE("under TCP, CoDel and RED keep short a queue that drop-tail fills") {
  CHECK(mean_wait_s(bottleneck_under_tcp({.limit = 120}, false)) > 0.040);
  for (const bool ecn : {false, true}) {
    CAPTURE(ecn);
    const ArcCounters codel =
        bottleneck_under_tcp({.limit = 120, .ecn = true, .discipline = Discipline::kCodel}, ecn);
    CHECK(mean_wait_s(codel) > 0.001);
    CHECK(mean_wait_s(codel) < 0.007);
    const ArcCounters red =
        bottleneck_under_tcp({.limit = 120, .ecn = true, .discipline = Discipline::kRed}, ecn);
    CHECK(mean_backlog(red, 50s) > 5);
    CHECK(mean_backlog(red, 50s) < 30);
    for (const ArcCounters& arc : {codel, red}) {
      CHECK(utilization(arc, 50s) > 0.85);
      CHECK((arc.marked_packets > 0) == ecn);
      CHECK((arc.dropped_packets == 0) == ecn);
    }
  }
}

}  // namespace fedsim::testing
