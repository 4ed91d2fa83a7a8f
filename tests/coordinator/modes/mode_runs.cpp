#include "tests/coordinator/modes/mode_runs.hpp"

#include <algorithm>
#include <utility>

#include "scenarios/model/congestion_controls.hpp"

namespace fedsim::testing {
namespace {

class RunRecorder final : public RunObserver {
 public:
  void progressed(Time /*now*/) override { on_news(); }
  void accepted(const IntervalRecord& interval) override {
    on_news();
    run.accepted.push_back(interval);
  }
  void sampled(Time start, Time end, std::span<const FlowCounters> flows,
               std::span<const ArcCounters> arcs) override {
    on_news();
    run.series.push_back({start, end, {flows.begin(), flows.end()}, {arcs.begin(), arcs.end()}});
  }

  RecordedRun run;
  std::function<void()> on_news;
};

LinkProperties busy_random_link(RandomStream& random) {
  const bool in_bytes = random.below(4) == 0;
  const std::uint32_t unit = in_bytes ? 1500 : 1;
  return {.rate = BitRate(one_of(random, {2e6, 4e6, 8e6, 80e6})),
          .delay = one_of<Time>(random, {1ms, 2ms, 2ms, 10ms}),
          .loss = one_of(random, {0.0, 0.0, 0.0, 0.01}),
          .framing = one_of<std::uint16_t>(random, {0, 0, 0, 20}),
          .queue = {.limit = unit * one_of(random, {5U, 30U, 100U}),
                    .mark_threshold = unit * one_of(random, {0U, 0U, 0U, 4U}),
                    .in_bytes = in_bytes,
                    .ecn = random.below(2) == 0,
                    .discipline = one_of(random, {Discipline::kDropTail, Discipline::kDropTail,
                                                  Discipline::kRed, Discipline::kCodel}),
                    .red = {.weight = 0.05}}};
}

FlowProfile busy_random_profile(RandomStream& random) {
  FlowProfile profile{
      .type = one_of(random, {FlowType::kUdp, FlowType::kUdp, FlowType::kTcp, FlowType::kTransfers,
                              FlowType::kWeb}),
      .arrivals = one_of(
          random, {Arrivals::kConstant, Arrivals::kConstant, Arrivals::kPoisson, Arrivals::kOnOff}),
      .mean_on = 50ms,
      .mean_off = 50ms,
      .tcp = {.congestion =
                  std::string(kCongestionControls[random.below(kCongestionControls.size())]),
              .mss = 960,
              .sack = random.below(2) == 0,
              .ecn = random.below(2) == 0,
              .handshake = random.below(2) == 0,
              .ack_delay = 40ms,
              .min_timeout = 200ms},
      .sizes = {{{100, 0}, {5000, 0.7}, {40'000, 1}}}};
  if (profile.type == FlowType::kTransfers && random.below(2) == 0) {
    profile.trace = {{0ms, 9600}, {0ms, 960, 20'000}, {100ms, 1, 1}, {200ms, 50'000}};
  }
  return profile;
}

void add_busy_random_flow(Scenario& scenario, RandomStream& random, Time stop) {
  const std::size_t nodes = scenario.nodes.size();
  const std::size_t from = random.below(nodes);
  const std::size_t to = (from + 1 + random.below(nodes - 1)) % nodes;
  Traffic& traffic = send_between(scenario, from, to, busy_random_profile(random));
  traffic.start = stop / 4 * one_of(random, {0, 0, 1, 2, 3});
  traffic.stop = std::min(stop, traffic.start + stop / one_of(random, {1, 2, 4}));
  traffic.interval = traffic.uses_tcp() ? 50ms : one_of<Time>(random, {1ms, 2ms, 4ms, 10ms});
  traffic.bytes = 1000 - kUdpHeaderBytes;
  if (traffic.profile->type == FlowType::kTcp) {
    traffic.bytes = one_of(random, {0, 150'000});
    traffic.stop = traffic.bytes > 0 ? kNever : traffic.stop;
  }
}

template <class Counters>
void add_period(std::vector<Counters>& sums, const std::vector<Counters>& period) {
  for (std::size_t row = 0; row < sums.size(); ++row) {
    sums[row] += period.at(row);
  }
}

}  // namespace

RecordedRun record_run(const Scenario& scenario, const Partition& partition,
                       const RunOptions& options, const std::function<void()>& on_news,
                       WarmUp* warm_up) {
  RunRecorder recorder;
  recorder.on_news = on_news;
  RunResult result =
      simulate(scenario, compute_routes(scenario), partition, options, recorder, warm_up);
  static_cast<RunResult&>(recorder.run) = std::move(result);
  return std::move(recorder.run);
}

RecordedRun record_sequential(const Scenario& scenario) {
  return record_run(scenario, {}, {.mode = Mode::kSequential});
}

void check_same_results(const RecordedRun& run, const RecordedRun& expected) {
  CHECK(run.flows == expected.flows);
  CHECK(run.arcs == expected.arcs);
  CHECK(run.transfers == expected.transfers);
  CHECK(run.series == expected.series);
}

void check_series(const Scenario& scenario, const RecordedRun& run) {
  std::vector<FlowCounters> flows(run.flows.size());
  std::vector<ArcCounters> arcs(run.arcs.size());
  Time now{};
  for (const RecordedRun::Period& period : run.series) {
    REQUIRE(period.start == now);
    now = std::min(now + scenario.series, scenario.duration);
    REQUIRE(period.end == now);
    REQUIRE(std::ranges::max(period.arcs, {}, &ArcCounters::busy).busy <= now - period.start);
    add_period(flows, period.flows);
    add_period(arcs, period.arcs);
  }
  CHECK(now == scenario.duration);
  CHECK(flows == run.flows);
  CHECK(arcs == run.arcs);
}

Partition partition_by_node(const std::vector<std::size_t>& domains) {
  Partition partition;
  std::ranges::transform(domains, std::back_inserter(partition.domain_of_node), id_at<DomainId>);
  for (std::size_t domain = 0; domain <= std::ranges::max(domains); ++domain) {
    partition.names.push_back("d" + std::to_string(domain));
  }
  return partition;
}

Partition scattered_partition(const Scenario& scenario, RandomStream& random) {
  const std::size_t count = 2 + random.below(5);
  std::vector<std::size_t> domains;
  for (std::size_t node = 0; node < scenario.nodes.size(); ++node) {
    domains.push_back(node < count ? node : random.below(count));
  }
  return partition_by_node(domains);
}

Scenario busy_random_scenario(RandomStream& random, Time stop) {
  const std::size_t nodes = 6 + random.below(15);
  Scenario scenario = random_connected_network(nodes, random.below(6), random);
  scenario.seed = random.bits();
  scenario.duration = stop;
  scenario.multipath = one_of(random, {Multipath::kOff, Multipath::kFlowHash});
  for (LinkSpec& link : scenario.links) {
    link.properties = busy_random_link(random);
  }
  for (std::size_t flows = 4 + random.below(20); flows > 0; --flows) {
    add_busy_random_flow(scenario, random, stop);
  }
  return scenario;
}

}  // namespace fedsim::testing
