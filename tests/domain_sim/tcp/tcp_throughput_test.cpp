#include <doctest/doctest.h>
#include <cmath>

#include "scenarios/model/congestion_controls.hpp"
#include "tests/domain_sim/engine_run.hpp"

namespace fedsim::testing {

TEST_CASE("a window-limited flow reaches min(C, W / RTT)") {
  for (const std::uint32_t kib : {32, 48, 64, 128}) {
    for (const Time delay : {1ms, 5ms, 10ms}) {
      for (const double rate : {100e6, 1e9}) {
        CAPTURE(kib);
        CAPTURE(delay.count());
        CAPTURE(rate);
        Scenario scenario = line_of({{.rate = BitRate(rate), .delay = delay}}, 3s);
        send_stream(scenario, 0, 1, {.window = kib * 1024});
        const std::uint32_t segment_pairs = kib * 1024 / (2 * 1460);
        const double round_trip_s = 2 * to_seconds(delay) + 8 * (1500 + 40) / rate;
        CHECK(goodput_bps(run_engine(scenario, 1s).flows[0], 2s) ==
              within(0.03,
                     std::min(rate * 1460 / 1500, 8.0 * segment_pairs * 2 * 1460 / round_trip_s)));
      }
    }
  }
}

TEST_CASE("under random loss, NewReno's rate follows the formula of Mathis and others") {
  for (const double loss : {0.0005, 0.003}) {
    for (const std::uint8_t ack_every : {std::uint8_t{1}, std::uint8_t{2}}) {
      CAPTURE(loss);
      Scenario scenario = line_of({{.delay = 20ms, .loss = loss}}, 620s);
      send_stream(scenario, 0, 1, {.ack_every = ack_every, .min_timeout = 200ms});
      CHECK(goodput_bps(run_engine(scenario, 20s).flows[0], 600s) ==
            within(0.12, 8 * 1460 / 0.040 * std::sqrt(1.5 / (ack_every * loss))));
    }
  }
}

TEST_CASE("with a round trip's worth of queue, every congestion control fills and shares a link") {
  for (const std::string_view name : kCongestionControls) {
    const std::string congestion(name);
    CAPTURE(congestion);
    Scenario scenario =
        line_of({{}, {.rate = BitRate(12e6), .delay = 19ms, .queue = {.limit = 45}}}, 120s);
    send_stream(scenario, 0, 2, {.congestion = congestion});
    send_stream(scenario, 0, 2, {.congestion = congestion}).start = 1s;
    const SpanCounts counts = run_engine(scenario, 20s);
    const double first = goodput_bps(counts.flows[0], 100s);
    const double second = goodput_bps(counts.flows[1], 100s);
    CHECK(first + second == within(0.02, 12e6 * 1460 / 1500));
    CHECK(first == within(0.5, second));
  }
}

TEST_CASE("DCTCP holds a queue near its marking threshold, with a full link and no drop") {
  for (const std::uint32_t threshold : {20, 60}) {
    Scenario scenario = line_of(
        {{.delay = 100us}, {.rate = BitRate(100e6), .queue = {.mark_threshold = threshold}}}, 6s);
    send_stream(scenario, 0, 2, {.congestion = "dctcp"});
    send_stream(scenario, 0, 2, {.congestion = "dctcp"});
    const ArcCounters arc = run_engine(scenario, 2s).arcs[2];
    CHECK(mean_backlog(arc, 4s) == within(0.2, threshold));
    CHECK(utilization(arc, 4s) > 0.99);
    CHECK(arc.dropped_packets == 0);
  }
}

}  // namespace fedsim::testing
