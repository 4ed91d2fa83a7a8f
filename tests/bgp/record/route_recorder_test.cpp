#include "bgp/record/route_recorder.hpp"

#include <doctest/doctest.h>

#include "common/wire/wire.hpp"

namespace fedsim {
namespace {

/// Routers 0 and 100 have a session. The tests make up what they do.
class RecorderFixture {
 public:
  static constexpr NodeId kNear{0};
  static constexpr NodeId kFar{100};
  static constexpr Prefix kPrefix{Address{0x0a000000}, 8};

  static void note(RouteRecorder& recorder, NodeId node, Time now, const RouterOutput& output) {
    RouterConfig config{.as_number = 1, .policy = std::make_shared<Policy>()};
    config.neighbors.push_back({.settings = std::make_shared<NeighborSettings>(),
                                .remote_as = 2,
                                .peer = node == kNear ? kFar : kNear});
    recorder.note(node, Router(node, std::make_shared<RouterConfig>(config), 1), now, output);
  }

  /// The session comes up, and one of two withdrawals arrives.
  static RouteRecorder started() {
    const UpdateMessage update{.withdrawn = {kPrefix}};
    RouteRecorder recorder({.event_times = {10s}, .logged_routers = {kFar}});
    note(recorder, kFar, 1s, {.sessions = {{}}});
    note(recorder, kNear, 1s,
         {.requests = {{.message = update}, {.message = update}},
          .best_routes = {{kPrefix}},
          .sessions = {{}}});
    note(recorder, kFar, 2s, {.updates = {{0, update}}, .best_routes = {{kPrefix}}});
    return recorder;
  }

  static RoutingFindings after_a_reset(RouteRecorder recorder) {
    for (const NodeId node : {kNear, kFar}) {
      note(recorder, node, 10s, {.sessions = {{0, SessionChange::Cause::kLinkDown}}});
    }
    return recorder.take();
  }
};

}  // namespace

TEST_CASE_FIXTURE(RecorderFixture, "an update is under way until it arrives or its session ends") {
  const RoutingFindings findings = after_a_reset(started());
  CHECK(findings.activity.at(0s) == RoutingActivity{.updates = 1,
                                                    .withdrawals = 1,
                                                    .route_changes = 2,
                                                    .last_update = 2s,
                                                    .last_change = 2s,
                                                    .sessions_up = 1,
                                                    .updates_under_way = 1});
  CHECK(findings.activity.at(10s) ==
        RoutingActivity{.session_resets = 1, .sessions_up = -1, .updates_under_way = -1});
  REQUIRE(findings.changes.size() == 2);
  CHECK(findings.changes[0].informant == kNoNode);
  CHECK(findings.changes[1].informant == kNear);
  CHECK(findings.sessions.size() == 4);  // All three of the logged router, and the other's loss.
}

TEST_CASE_FIXTURE(RecorderFixture, "a recorder's copy and its checkpoint go on as it would") {
  const RouteRecorder recorder = started();
  const std::string checkpoint = to_wire(recorder);
  const std::string expected = to_wire(after_a_reset(recorder));
  CHECK(to_wire(recorder) == checkpoint);
  CHECK(to_wire(after_a_reset(from_wire<RouteRecorder>(checkpoint))) == expected);
}

}  // namespace fedsim
