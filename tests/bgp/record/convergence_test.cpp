#include "bgp/record/convergence.hpp"

#include <doctest/doctest.h>

#include "common/wire/wire.hpp"

namespace fedsim {
namespace {

using PhaseVerdict = RoutingPhase::Verdict;

/// Routers 0 and 1 flip each other's route once a second.
std::vector<ChangeRecord> mutual_flips(int from_s, int to_s, NodeId informant_of_0 = NodeId{1}) {
  std::vector<ChangeRecord> changes;
  for (int second = from_s; second < to_s; ++second) {
    const std::uint64_t route = second % 2;
    changes.push_back({1s * second, NodeId{1}, NodeId{0}, Prefix{}, route});
    changes.push_back({1s * second, NodeId{0}, informant_of_0, Prefix{}, route});
  }
  return changes;
}

}  // namespace

TEST_CASE("events of one moment share a phase, and each phase is judged at its end") {
  ConvergenceJudge judge({{0s, "a"}, {10s, "b"}, {10s, "c"}, {20s, "d"}, {25s, "e"}, {30s, "late"}},
                         30s);
  judge.add({{0s, {.last_change = 2s, .sessions_up = 3}}, {10s, {.busy_routers = 1}}}, {});
  judge.add({{20s, {.last_change = 24s, .sessions_up = -1, .busy_routers = -1}}}, {});
  judge.add({{25s, {.updates_under_way = 1}}}, {});
  const std::vector<RoutingPhase> phases = judge.finish();
  REQUIRE(phases.size() == 4);
  CHECK(phases[0].events == "start; a");
  CHECK(phases[0].convergence_time() == 2s);
  CHECK(phases[1].events == "b; c");
  CHECK(phases[1].verdict == PhaseVerdict::kInterrupted);
  CHECK_FALSE(phases[1].convergence_time());
  CHECK(phases[2].convergence_time() == 4s);
  CHECK(phases[2].sessions_up == 2);
  CHECK(phases[3].verdict == PhaseVerdict::kInterrupted);
}

TEST_CASE("a dispute is followed across other events, and across a checkpoint") {
  ConvergenceJudge first({{3s, "a"}, {9s, "b"}, {11s, "c"}}, 40s);
  first.add({{0s, {.updates_under_way = 2}}}, mutual_flips(0, 5));
  std::string bytes;
  WireWriter writer(bytes);
  writer(first);
  ConvergenceJudge judge({}, 1s);
  WireReader reader(bytes);
  reader(judge);
  judge.add({{11s, {.updates_under_way = -2}}}, mutual_flips(5, 12));

  const std::vector<RoutingPhase> phases = judge.finish();
  REQUIRE(phases.size() == 4);
  CHECK(phases[0].verdict == PhaseVerdict::kInterrupted);
  CHECK(phases[1].verdict == PhaseVerdict::kOscillating);
  CHECK(phases[2].disputes == std::vector<Dispute>{{Prefix{}, {NodeId{0}, NodeId{1}}}});
  CHECK(phases[3].verdict == PhaseVerdict::kSettled);
}

TEST_CASE("flapping that comes from outside the routers is no dispute") {
  ConvergenceJudge judge({}, 40s);
  judge.add({{0s, {.busy_routers = 1}}}, mutual_flips(0, 40, kNoNode));
  CHECK(judge.finish()[0].verdict == PhaseVerdict::kInterrupted);
}

}  // namespace fedsim
