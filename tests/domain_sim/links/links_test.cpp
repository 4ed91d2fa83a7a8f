#include <doctest/doctest.h>
#include <deque>
#include <queue>
#include <tuple>

#include "tests/domain_sim/engine_run.hpp"

namespace fedsim::testing {
namespace {

constexpr BitRate kPacketPerMs{8e6};
constexpr std::array kAllDisciplines{Discipline::kDropTail, Discipline::kRed, Discipline::kCodel};

/// Offers a link 50 packets all but at once.
SpanCounts offer_burst(const LinkProperties& link) {
  Scenario scenario = line_of({link}, 1s);
  send_datagrams(scenario, 0, 1, Time{1}).stop = Time{50};
  return run_engine(scenario);
}

/// Constant flows over drop-tail links, some overloaded. No two packets meet at one time.
Scenario random_datagram_network(RandomStream& random) {
  Scenario scenario = random_connected_network(12, random.below(4), random);
  scenario.duration = 2s;
  for (LinkSpec& link : scenario.links) {
    link.properties = {.rate = BitRate(one_of(random, {4e6, 8e6, 80e6})),
                       .delay = Time{random.below(20'000'000'000)},
                       .queue = {.limit = one_of(random, {0U, 3U, 40U})}};
  }
  for (int flow = 0; flow < 8; ++flow) {
    const std::size_t from = random.below(12);
    const std::size_t to = (from + 1 + random.below(11)) % 12;
    Traffic& traffic = send_datagrams(scenario, from, to, 1ms + Time{random.below(4'000'000'000)});
    traffic.start = Time{random.below(1'000'000'000)};
    traffic.stop = 500ms;
  }
  return scenario;
}

/// The plainest simulator of such a network: an event for every packet at every node.
std::vector<FlowCounters> simulate_plainly(const Scenario& scenario) {
  using Arrival = std::tuple<Time, std::size_t, std::size_t, Time>;  // Flow, hop, time of sending.
  std::priority_queue<Arrival, std::vector<Arrival>, std::greater<>> arrivals;
  std::vector<FlowCounters> flows(scenario.flows.size());
  for (std::size_t flow = 0; flow < flows.size(); ++flow) {
    const Traffic& traffic = scenario.flows[flow].traffic;
    for (Time time = traffic.start; time < traffic.stop; time += traffic.interval) {
      arrivals.emplace(time, flow, 0, time);
      ++flows[flow].sent_packets;
    }
  }
  const Routes routes = compute_routes(scenario);
  std::vector<std::deque<Time>> departures(scenario.arc_count());
  while (!arrivals.empty()) {
    const auto [now, flow, hop, sent] = arrivals.top();
    arrivals.pop();
    const auto path = routes.path(id_at<FlowId>(flow), Direction::kForward);
    if (hop == path.size()) {
      ++flows[flow].received_packets;
      flows[flow].received_bytes += scenario.flows[flow].traffic.bytes;
      flows[flow].delay += now - sent;
      continue;
    }
    const LinkProperties& link = scenario.properties(path[hop]);
    std::deque<Time>& queue = departures[index(path[hop])];
    while (!queue.empty() && queue.front() <= now) {
      queue.pop_front();
    }
    if (queue.size() > link.queue.limit) {
      ++flows[flow].lost_packets;
      continue;
    }
    queue.push_back((queue.empty() ? now : queue.back()) +
                    from_seconds(8000 / link.rate.bits_per_second()));
    arrivals.emplace(queue.back() + link.delay, flow, hop + 1, sent);
  }
  return flows;
}

}  // namespace

TEST_CASE("a packet takes each link's sending time, with framing, and its delay") {
  Scenario scenario = line_of({{.rate = kPacketPerMs, .delay = 5ms},
                               {.rate = BitRate(4e6), .delay = 0ms, .framing = 500},
                               {.rate = kPacketPerMs, .delay = 20ms}},
                              1s);
  send_datagrams(scenario, 0, 3, 10ms);
  const SpanCounts counts = run_engine(scenario);
  // The packet sent at 970 ms arrives just as the run ends, and does not count.
  CHECK(counts.flows[0].sent_packets == 100);
  CHECK(counts.flows[0].received_packets == 97);
  CHECK(counts.flows[0].received_bytes == 97 * 972);
  CHECK(counts.flows[0].lost_packets == 0);
  CHECK(mean_delay_s(counts.flows[0]) == within(1e-12, 0.030));
  CHECK(counts.arcs[0].busy == 100ms);
  CHECK(counts.arcs[2].busy == 300ms);
  CHECK(counts.arcs[1] == ArcCounters{});
}

TEST_CASE("a queue holds its limit in packets or bytes, beside the packet being sent") {
  struct Case {
    QueueSpec queue;
    std::uint16_t framing;
    std::uint64_t waiting;
  };
  for (const Discipline discipline : kAllDisciplines) {
    for (Case each :
         {Case{{.limit = 0}, 0, 0}, Case{{.limit = 1}, 0, 1}, Case{{.limit = 10}, 0, 10},
          Case{{.limit = 0, .in_bytes = true}, 0, 0}, Case{{.limit = 999, .in_bytes = true}, 0, 0},
          Case{{.limit = 5000, .in_bytes = true}, 0, 5},
          Case{{.limit = 5000, .in_bytes = true}, 1, 4}}) {
      CAPTURE(index(discipline));
      CAPTURE(each.queue.limit);
      each.queue.discipline = discipline;
      const SpanCounts counts =
          offer_burst({.rate = kPacketPerMs, .framing = each.framing, .queue = each.queue});
      CHECK(counts.flows[0].received_packets == each.waiting + 1);
      CHECK(counts.flows[0].lost_packets == 49 - each.waiting);
      CHECK(counts.arcs[0].dropped_packets == 49 - each.waiting);
      const double turns = static_cast<double>(each.waiting * (each.waiting + 1)) / 2;
      CHECK(counts.arcs[0].waited.seconds() * 1e6 ==
            doctest::Approx(turns * (1000 + each.framing)));
    }
  }
}

TEST_CASE("a link without a queue takes packets that come exactly back to back") {
  for (const Discipline discipline : kAllDisciplines) {
    Scenario scenario =
        line_of({{.rate = kPacketPerMs, .queue = {.limit = 0, .discipline = discipline}}}, 1s);
    send_datagrams(scenario, 0, 1, 1ms);
    CHECK(run_engine(scenario).arcs[0] == ArcCounters{.sent_packets = 1000, .busy = 1s});
  }
}

TEST_CASE("links lose their share of packets at random, each on its own") {
  for (const double loss : {0.01, 0.3, 1.0}) {
    Scenario scenario = line_of({{.loss = loss}, {.loss = loss}}, 101s);
    send_datagrams(scenario, 0, 2, 500us).stop = 100s;
    const SpanCounts counts = run_engine(scenario);
    CHECK(counts.arcs[0].sent_packets == 200'000);
    CHECK(counts.arcs[2].sent_packets == 200'000 - counts.arcs[0].lost_packets);
    CHECK(counts.flows[0].received_packets == 200'000 - counts.flows[0].lost_packets);
    const double expected = 200'000 * (1 - (1 - loss) * (1 - loss));
    CHECK(std::abs(static_cast<double>(counts.flows[0].lost_packets) - expected) <=
          4 * std::sqrt(expected * (1 - expected / 200'000)));
  }
}

TEST_CASE("Poisson packets wait as long as in an M/D/1 queue") {
  for (const double load : {0.2, 0.5, 0.7, 0.85}) {
    CAPTURE(load);
    Scenario scenario = line_of({{.rate = kPacketPerMs}}, load < 0.8 ? 3000s : 8000s);
    for (int flow = 0; flow < 2; ++flow) {
      send_datagrams(scenario, 0, 1, from_seconds(0.002 / load), Arrivals::kPoisson);
    }
    const SpanCounts counts = run_engine(scenario);
    const double wait_s = 0.001 * load / (2 * (1 - load));
    CHECK(mean_wait_s(counts.arcs[0]) == within(0.02, wait_s));
    CHECK(mean_delay_s(counts.flows[1]) - 0.002 == within(0.02, wait_s));
    CHECK(utilization(counts.arcs[0], scenario.duration) == within(0.005, load));
  }
}

TEST_CASE("random networks behave as in a plain simulator, wherever the counters are read") {
  std::uint64_t lost = 0;
  for (std::uint64_t seed = 0; seed < 40; ++seed) {
    CAPTURE(seed);
    RandomStream random(seed, 0, Purpose::kTest);
    const Scenario scenario = random_datagram_network(random);
    const SpanCounts whole = run_engine(scenario);
    CHECK(whole.flows == simulate_plainly(scenario));
    lost += whole.flows[0].lost_packets;

    SpanCounts sum{std::vector<FlowCounters>(whole.flows.size()),
                   std::vector<ArcCounters>(whole.arcs.size())};
    EngineRun run(scenario);
    for (Time now{}; now < scenario.duration;) {
      const Time span = std::min(one_of<Time>(random, {100us, 3ms, 50ms}), scenario.duration - now);
      const SpanCounts part = run.until(now += span);
      for (std::size_t flow = 0; flow < sum.flows.size(); ++flow) {
        sum.flows[flow] += part.flows[flow];
      }
      for (std::size_t arc = 0; arc < sum.arcs.size(); ++arc) {
        sum.arcs[arc] += part.arcs[arc];
      }
      REQUIRE(std::ranges::max(part.arcs, {}, &ArcCounters::busy).busy <= span);
    }
    CHECK(sum.flows == whole.flows);
    CHECK(sum.arcs == whole.arcs);
  }
  CHECK(lost > 0);
}

TEST_CASE("the slowest link with the longest queue does not overflow the clock") {
  for (const Discipline discipline : kAllDisciplines) {
    const LinkProperties slow{.rate = kMinRate,
                              .queue = {.limit = 1'000'000, .discipline = discipline}};
    Scenario scenario = line_of({slow, slow}, kMaxTime);
    send_datagrams(scenario, 0, 2, 100s).bytes = kMaxPayloadBytes;
    const SpanCounts counts = run_engine(scenario);
    // A packet takes 520,224 s on each link.
    CHECK(counts.arcs[0].sent_packets == 4);
    CHECK(counts.arcs[0].busy == kMaxTime);
    CHECK(counts.flows[0].sent_packets == 20'000);
    CHECK(counts.flows[0].received_packets == 2);
    CHECK(counts.flows[0].delay.seconds() > 4 * 520'224);
  }
}

TEST_CASE("the longest delays and the highest rate keep time running forward") {
  Scenario scenario = line_of({{.rate = kMaxRate, .delay = kMaxTime - 1s},
                               {.rate = kMinRate, .delay = kMaxTime},
                               {.delay = kMaxTime}},
                              kMaxTime);
  send_datagrams(scenario, 0, 1, 100ms).stop = 2s;
  send_datagrams(scenario, 0, 3, 100ms).stop = 2s;
  send_stream(scenario, 0, 3);
  const SpanCounts counts = run_engine(scenario);
  CHECK(counts.flows[0].received_packets == 10);
  CHECK(mean_delay_s(counts.flows[0]) == within(1e-12, to_seconds(kMaxTime - 1s)));
  CHECK(counts.flows[1].received_packets == 0);
  CHECK(counts.flows[2].sent_packets == 0);
  CHECK(counts.arcs[4].sent_packets == 0);
}

}  // namespace fedsim::testing
