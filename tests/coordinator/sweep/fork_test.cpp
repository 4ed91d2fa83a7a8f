#include <fmt/core.h>

#include "coordinator/studies/sweep/fork/fork_check.hpp"
#include "coordinator/studies/sweep/trial/warm_up_run.hpp"
#include "scenarios/load/load_scenario.hpp"
#include "tests/coordinator/modes/mode_runs.hpp"
#include "tests/support/failing_ases.hpp"
#include "tests/support/scratch_folder.hpp"

namespace fedsim::testing {
namespace {

/// One warm-up, and how the trials that were put to it have fared.
class ForkBench {
 public:
  ForkBench(const Scenario& scenario, Time at, const Partition& partition)
      : plan_{{.mode = partition.names.empty() ? Mode::kSequential : Mode::kConservative,
               .workers = 2},
              partition},
        check_(scenario, at) {
    WarmUpResult result = run_warm_up(scenario, compute_routes(scenario), plan_, at);
    check_.learn(result.arcs);
    warm_up_ = std::move(result.state);
  }

  /// If the check allows the trial, its fork must equal a sequential run from the start.
  bool forks(const Scenario& trial) {
    if (check_.obstacle(trial)) {
      return false;
    }
    const RecordedRun forked = record_run(
        trial, plan_.partition, plan_.options, [] {}, &warm_up_);
    const RecordedRun expected = record_sequential(trial);
    CHECK(forked.resumed_from == warm_up_.end);
    check_same_results(forked, expected);
    CHECK((forked.loss_causes == expected.loss_causes));
    return true;
  }

 private:
  RunPlan plan_;
  ForkCheck check_;
  WarmUp warm_up_;
};

void change_a_flow(Traffic& traffic, RandomStream& random) {
  const Time time = 50ms * random.below(14);
  FlowProfile profile = *traffic.profile;
  switch (random.below(6)) {
    case 0:
      traffic.start = time;
      break;
    case 1:
      traffic.interval *= 2;
      break;
    case 2:
      traffic.bytes += 100;
      break;
    case 3:
      profile.arrivals = one_of(random, {Arrivals::kPoisson, Arrivals::kOnOff});
      profile.tcp.congestion = "cubic";
      profile.tcp.initial_window = 3;
      break;
    default:
      traffic.stop = one_of(random, {traffic.start + time, kNever});
  }
  traffic.profile = std::make_shared<FlowProfile>(profile);
}

void change_a_link(LinkProperties& link, RandomStream& random) {
  const std::uint32_t size = (link.queue.in_bytes ? 1500 : 1) * one_of(random, {1, 2, 4, 7, 12});
  switch (random.below(7)) {
    case 0:
      link.delay += 1ms;
      break;
    case 1:
      link.loss += 0.02;
      break;
    case 2:
      link.queue.discipline =
          one_of(random, {Discipline::kDropTail, Discipline::kRed, Discipline::kCodel});
      break;
    case 3:
      link.queue.red.min_threshold = size / 7.0;
      break;
    case 4:
      link.queue.mark_threshold = size;
      break;
    case 5:
      link.queue.red.weight = 0.3;
      break;
    default:
      link.queue.limit = size;
  }
}

/// Changes one thing, whether or not that acts before the fork. Returns its kind.
std::size_t change_anything(Scenario& scenario, RandomStream& random) {
  const std::size_t kind = one_of<std::size_t>(random, {0, 0, 1, 1, 1, 2});
  if (kind == 0) {
    change_a_flow(scenario.flows[random.below(scenario.flows.size())].traffic, random);
  } else if (kind == 1) {
    change_a_link(scenario.links[random.below(scenario.links.size())].properties, random);
  } else {
    scenario.duration = 50ms * (1 + random.below(16));
  }
  return kind;
}

/// A failure and a repair, of which each may come before or after the fork.
std::string random_failure(const Scenario& scenario, RandomStream& random) {
  const LinkSpec& link = scenario.links[random.below(scenario.links.size())];
  const std::string& a = scenario.nodes[index(link.a)].name;
  const std::string ends = fmt::format("[{}, {}]", a, scenario.nodes[index(link.b)].name);
  const std::uint64_t down_ms = 100 + 5 * random.below(70);
  const bool is_of_link = random.below(4) > 0;
  return fmt::format("{{at: {0}ms, {2}_down: {3}}}, {{at: {1}ms, {2}_up: {3}}}", down_ms,
                     down_ms + 10 + random.below(150), is_of_link ? "link" : "router",
                     is_of_link ? ends : a);
}

}  // namespace

TEST_CASE("a fork that is allowed equals the run from the start") {
  std::array<std::array<int, 2>, 3> counts{};  // By kind of change, and by whether it forked.
  for (std::uint64_t seed = 0; seed < 40; ++seed) {
    CAPTURE(seed);
    RandomStream random(seed, 1, Purpose::kTest);
    Scenario base = busy_random_scenario(random, 600ms);
    base.series = one_of<Time>(random, {0ms, 50ms, 70ms});
    base.start_jitter = one_of<Time>(random, {0ms, 0ms, 20ms});
    ForkBench bench(base, one_of<Time>(random, {3ms, 150ms, 211ms, 300ms}),
                    seed % 4 == 0 ? scattered_partition(base, random) : Partition{});
    for (int change = 0; change < 12; ++change) {
      CAPTURE(change);
      Scenario trial = base;
      const std::size_t kind = change_anything(trial, random);
      const bool has_forked = bench.forks(trial);
      ++counts[kind][has_forked ? 1 : 0];
      base = has_forked ? trial : base;
    }
  }
  for (const auto& [refused, forked] : counts) {
    CHECK(refused > 5);
    CHECK(forked > 40);
  }
}

TEST_CASE("a fork with other failures equals the run from the start") {
  int forked = 0;
  int refused = 0;
  for (std::uint64_t seed = 0; seed < 24; ++seed) {
    CAPTURE(seed);
    RandomStream random(seed, 2, Purpose::kTest);
    const Scenario network = busy_random_scenario(random, 600ms);
    const std::string shared = random_failure(network, random);
    const auto with_failures = [&] {
      return with_routing(network, fmt::format("igp: {{spf: {}ms}}\nevents: [{}, {}]",
                                               one_of(random, {20, 20, 20, 5}), shared,
                                               random_failure(network, random)));
    };
    ForkBench bench(with_failures(), one_of<Time>(random, {120ms, 200ms}),
                    seed % 4 == 0 ? scattered_partition(network, random) : Partition{});
    for (int trial = 0; trial < 5; ++trial) {
      CAPTURE(trial);
      ++(bench.forks(with_failures()) ? forked : refused);
    }
  }
  CHECK(forked > 30);
  CHECK(refused > 20);
}

TEST_CASE("a fork of BGP equals the run from the start, or is refused") {
  struct Change {
    std::string key;
    std::string value;
    Time last_fork;  // Of those below.
  };
  const std::vector<Change> changes{
      {"events.0.at", "7s", 5s},
      {"events.0.at", "5.001s", 2500ms},  // Packets from before 5 s are on the link then.
      {"events.0.link_down", "[c, d]", 5s},
      {"events.2.at", "12s", 10s},
      {"events.3", "{at: 12s, clear: {router: a}}", 10s},
      {"events.3", "{at: 12s, announce: {as: 1, prefix: 20.0.0.0/8}}", 10s},
      {"events.3", "{at: 12s, configure: {router: a, lines: [router bgp 1, timers bgp 2 6]}}", 10s},
      {"igp.detection", "100ms", 5s},
      {"duration", "8s", 5s},
      {"duration", "23s", 10s},
      {"flows.t.congestion", "cubic", 2500ms},
      {"flows.u.stop", "11s", 10s},
      {"defaults.link.queue", "30", 2500ms},
      {"defaults.link.queue", "0", {}},
      {"defaults.link.queue", "300", {}},  // Sessions no longer rest.
      {"defaults.link.rate", "2Mbps", {}},
      {"bgp.mrai", "2s", {}},
      {"series", "1s", {}}};
  ScratchFolder folder;
  const auto file = folder.write("s.yaml", kFailingAses);
  for (const Time at : {Time{2500ms}, Time{5s}, Time{10s}}) {
    CAPTURE(at.count());
    ForkBench bench(load_scenario(file).scenario, at,
                    at == 5s ? partition_by_node({0, 1, 2, 1}) : Partition{});
    for (const Change& change : changes) {
      INFO(change.key, "=", change.value);
      CHECK(bench.forks(load_scenario(file, {{change.key, change.value, "test"}}).scenario) ==
            (at <= change.last_fork));
    }
  }
}

}  // namespace fedsim::testing
