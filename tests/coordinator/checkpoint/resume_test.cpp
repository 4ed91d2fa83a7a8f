#include <set>

#include "coordinator/runtime/launch/crew/worker_lost.hpp"
#include "scenarios/load/load_scenario.hpp"
#include "tests/coordinator/checkpoint/saved_runs.hpp"
#include "tests/support/failing_ases.hpp"
#include "tests/support/refusal.hpp"

namespace fedsim::testing {
namespace {

struct EndOfLeg {};

/// Stops the run soon after each new checkpoint, and resumes it with another number of workers.
RecordedRun check_run_in_legs(SavedRun& run) {
  const RecordedRun expected = run.undisturbed();
  std::optional<Time> start;
  for (unsigned leg = 0;; ++leg) {
    run.options.workers = 1 + leg % 3;
    try {
      RecordedRun last = run.go_on([&](const Checkpointer& checkpoints) {
        if (std::exchange(start, checkpoints.last_time()) != checkpoints.last_time()) {
          throw EndOfLeg();
        }
      });
      CHECK(last.resumed_from > Time{});
      check_same_run(last, expected);
      return last;
    } catch (const EndOfLeg&) {
    }
  }
}

SavedRun busy_saved_run(std::uint64_t seed, const RunOptions& options) {
  RandomStream random(seed, 0, Purpose::kTest);
  Scenario scenario = busy_random_scenario(random, 600ms);
  scenario.series = one_of<Time>(random, {0ms, 25ms, 70ms});
  const Partition partition = scattered_partition(scenario, random);
  return {scenario, partition, options, one_of<Time>(random, {100ms, 137ms, 211ms})};
}

}  // namespace

TEST_CASE("a sequential run resumes exactly") {
  for (std::uint64_t seed = 0; seed < 25; ++seed) {
    CAPTURE(seed);
    SavedRun run = busy_saved_run(seed, {.mode = Mode::kSequential});
    check_run_in_legs(run);
  }
}

TEST_CASE("a conservative run resumes exactly, also after nodes have moved") {
  std::uint64_t moved_nodes = 0;
  for (std::uint64_t seed = 100; seed < 116; ++seed) {
    CAPTURE(seed);
    SavedRun run = busy_saved_run(seed, {.mode = Mode::kConservative, .sync_cost = 10us});
    if (seed % 2 == 0) {
      run.options.repartition_every = 77ms;
    }
    moved_nodes += check_run_in_legs(run).moved_nodes;
  }
  CHECK(moved_nodes > 0);
}

TEST_CASE("a federated run resumes exactly, with shadows and with replays") {
  std::uint64_t shadows = 0;
  std::uint64_t repeats = 0;
  for (std::uint64_t seed = 200; seed < 220; ++seed) {
    CAPTURE(seed);
    SavedRun run = busy_saved_run(seed, {.shadows = seed % 2 == 0});
    const RecordedRun result = check_run_in_legs(run);
    shadows += result.workers.front().shadows;
    repeats += result.iterations - result.intervals;
  }
  CHECK(shadows > 0);
  CHECK(repeats > 0);
}

TEST_CASE("a run with BGP and failures resumes exactly in every mode") {
  ScratchFolder folder;
  Scenario scenario = load_scenario(folder.write("s.yaml", kFailingAses)).scenario;
  for (const Mode mode : {Mode::kSequential, Mode::kConservative, Mode::kFederated}) {
    for (const Time series : {Time{}, Time{400ms}}) {
      CAPTURE(index(mode));
      ++scenario.seed;
      scenario.series = series;
      SavedRun run{scenario, partition_by_node({0, 1, 2, 1}), {.mode = mode}, 1507ms};
      const RecordedRun result = check_run_in_legs(run);
      CHECK(result.flows.at(0).received_packets > 500);
      CHECK(result.loss_causes.at(FlowId{}).link_down > 0);
    }
  }
}

TEST_CASE("after each lost worker a run goes back, and the observer hears everything once") {
  for (const Mode mode : {Mode::kConservative, Mode::kFederated}) {
    SavedRun run = busy_saved_run(7, {.mode = mode});
    run.scenario.series = 20ms;
    std::set<std::optional<Time>> places;
    // The loss comes from `progressed`, as it does while the coordinator waits.
    class Saboteur : public RunObserver {
     public:
      void progressed(Time now) override { on_progress(now); }
      void sampled(Time /*start*/, Time end, std::span<const FlowCounters> /*flows*/,
                   std::span<const ArcCounters> /*arcs*/) override {
        period_ends.push_back(end);
      }
      std::function<void(Time)> on_progress;
      std::vector<Time> period_ends;
    } saboteur;
    RunOptions options = run.options;
    options.checkpoints = std::make_shared<Checkpointer>(run.folder.path(), run.scenario, 200ms);
    options.checkpoints->set_plan({run.options, run.partition});
    saboteur.on_progress = [&](Time now) {
      const std::optional<Time> last = options.checkpoints->last_time();
      if (now > last.value_or(Time{}) + 100ms && places.insert(last).second) {
        throw WorkerLost("a worker is lost, for a test", "here", false);
      }
    };
    const RunResult result =
        simulate(run.scenario, compute_routes(run.scenario), run.partition, options, saboteur);
    const RecordedRun expected = run.undisturbed();
    CHECK(result.recoveries == 3);
    CHECK(result.flows == expected.flows);
    CHECK(result.transfers == expected.transfers);
    CHECK(std::ranges::equal(saboteur.period_ends, expected.series, {}, {},
                             &RecordedRun::Period::end));
  }
}

TEST_CASE("a run that keeps losing workers in one place gives up") {
  SavedRun run = busy_saved_run(8, {});
  int losses = 0;
  const auto lose = [&](const Checkpointer& /*checkpoints*/) {
    ++losses;
    throw WorkerLost("a worker is lost, for a test", "here", false);
  };
  CHECK_THROWS_WITH_AS(run.go_on(lose), doctest::Contains("gives up"), RunError);
  CHECK(losses == 5);
}

TEST_CASE("a checkpoint is refused under another partition, with the node that differs") {
  SavedRun run = busy_saved_run(9, {});
  run.go_on();
  std::swap(run.partition.domain_of_node[0], run.partition.domain_of_node[1]);
  check_refusal([&] { return run.go_on(); },
                R"(it has '"n0": "d0",' where this run has '"n0": "d1",')");
}

}  // namespace fedsim::testing
