#include <doctest/doctest.h>

#include "tests/domain_sim/engine_run.hpp"

namespace fedsim::testing {
namespace {

/// A byte takes a microsecond to send, and 10 ms to cross.
Scenario microsecond_link(Time duration, double loss = 0) {
  return line_of({{.rate = BitRate(8e6), .delay = 10ms, .loss = loss}}, duration);
}

}  // namespace

TEST_CASE("a flow sends from its start until just before its stop") {
  Scenario scenario = microsecond_link(5s);
  Traffic& traffic = send_datagrams(scenario, 0, 1, 100ms);
  traffic.start = 1s;
  traffic.stop = 2s;
  EngineRun run(scenario);
  CHECK(run.until(1s).flows[0].sent_packets == 0);
  CHECK(run.until(1s + Time{1}).flows[0].sent_packets == 1);
  CHECK(run.until(5s).flows[0].sent_packets == 9);
}

TEST_CASE("a flow that stops as it starts, or starts after the run, sends nothing") {
  for (const Time start : std::initializer_list<Time>{0s, 1s, 5s, kMaxTime}) {
    Scenario scenario = microsecond_link(5s);
    for (const Arrivals arrivals : {Arrivals::kConstant, Arrivals::kPoisson, Arrivals::kOnOff}) {
      send_datagrams(scenario, 0, 1, 1ms, arrivals);
    }
    for (const FlowType type : {FlowType::kTcp, FlowType::kTransfers, FlowType::kWeb}) {
      send_between(scenario, 0, 1, type);
    }
    for (FlowSpec& flow : scenario.flows) {
      flow.traffic.start = start;
      flow.traffic.stop = start < 5s ? start : kNever;
    }
    const SpanCounts counts = run_engine(scenario);
    CHECK(counts.arcs[0] == ArcCounters{});
    CHECK(counts.transfers.empty());
  }
}

TEST_CASE("an on-off source sends at its peak rate times the share of time that it is on") {
  // The second case is on for less than the gap between two packets.
  for (const Time on : {20'000us, 500us}) {
    Scenario scenario = microsecond_link(on * 200'000);
    send_between(scenario, 0, 1, {.arrivals = Arrivals::kOnOff, .mean_on = on, .mean_off = 3 * on})
        .interval = 2ms;
    CHECK(run_engine(scenario).flows[0].sent_packets ==
          within(0.02, to_seconds(scenario.duration) / 0.002 / 4));
  }
}

TEST_CASE("a short transfer ends after the handshake and one flight") {
  Scenario scenario = microsecond_link(5s);
  send_stream(scenario, 0, 1, {}, 2000).start = 1s;
  const SpanCounts counts = run_engine(scenario);
  const Time end = 1s + 30ms + 2 * 40us + 1500us + 580us;
  CHECK(counts.transfers == std::vector{TransferRecord{.start = 1s, .bytes = 2000, .end = end}});
  CHECK(counts.flows[0].sent_packets == 2);
  CHECK(counts.flows[0].received_bytes == 2000);
  CHECK(counts.arcs[0].sent_packets == 4);  // SYN, data, data with FIN, and the last ACK.
}

TEST_CASE("a trace opens its transfers on time, and a response follows its request") {
  Scenario scenario = microsecond_link(5s);
  send_between(scenario, 0, 1,
               {.type = FlowType::kTransfers,
                .tcp = {.handshake = false},
                .trace = {{0s, 960}, {0s, 460}, {2s, 60, 960}, {9s, 1}}})
      .start = 1s;
  CHECK(run_engine(scenario).transfers ==
        std::vector<TransferRecord>{{FlowId{}, 0, 1s, 960, 0, 1011ms},
                                    {FlowId{}, 1, 1s, 460, 0, 1'011'500us},
                                    {FlowId{}, 2, 3s, 60, 960, 3'021'100us}});
}

TEST_CASE("transfers arrive at their rate with their sizes, and loss costs them no byte") {
  for (const bool handshake : {true, false}) {
    Scenario scenario = microsecond_link(2000s, 0.05);
    Traffic& traffic = send_between(scenario, 0, 1,
                                    {.type = FlowType::kTransfers,
                                     .tcp = {.handshake = handshake},
                                     .sizes = {{{1000, 0}, {19'000, 1}}}});
    traffic.interval = 50ms;
    traffic.stop = 250s;
    const SpanCounts counts = run_engine(scenario);
    std::uint64_t bytes = 0;
    for (const TransferRecord& transfer : counts.transfers) {
      bytes += transfer.end < kNever ? transfer.bytes : 0;
    }
    CHECK(counts.transfers.size() == within(0.05, 5000));
    CHECK(bytes == within(0.025, 10'000 * static_cast<double>(counts.transfers.size())));
    CHECK(counts.flows[0].received_bytes == bytes);
    CHECK(counts.flows[0].sent_packets ==
          counts.flows[0].received_packets + counts.flows[0].lost_packets);
    // Every connection has closed, so nothing is sent late in the run.
    CHECK(run_engine(scenario, 1000s).arcs == std::vector<ArcCounters>(2));
  }
}

TEST_CASE("a web client thinks between a response and its next request") {
  Scenario scenario = microsecond_link(1000s);
  Traffic& traffic = send_between(scenario, 0, 1, FlowType::kWeb);
  traffic.interval = 100ms;
  traffic.stop = 999s;
  const SpanCounts counts = run_engine(scenario);
  const Time exchange = 40ms + 2 * 40us + 440us + 1040us;
  Time last_end{};
  for (const TransferRecord& transfer : counts.transfers) {
    REQUIRE(transfer.start > last_end);
    // After a very short thought, the SYN waits for the last connection's final ACK to leave.
    REQUIRE(transfer.end == std::max(transfer.start, last_end + 40us) + exchange);
    last_end = transfer.end;
  }
  CHECK(counts.transfers.size() == within(0.03, 999 / to_seconds(100ms + exchange)));
  CHECK(counts.flows[0].received_bytes == counts.transfers.size() * (400 + 1000));
}

TEST_CASE("a stream that is stopped delivers what it had sent, and falls silent") {
  Scenario scenario = microsecond_link(100s, 0.01);
  send_stream(scenario, 0, 1).stop = 2s;
  const SpanCounts counts = run_engine(scenario);
  CHECK(counts.flows[0].received_bytes > 100'000);
  CHECK(counts.flows[0].received_bytes == counts.flows[0].received_packets * 1460);
  CHECK(counts.transfers.empty());
  CHECK(run_engine(scenario, 20s).arcs == std::vector<ArcCounters>(2));
}

}  // namespace fedsim::testing
