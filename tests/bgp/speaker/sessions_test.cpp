#include <doctest/doctest.h>

#include <algorithm>

#include "bgp/sessions/session_table.hpp"
#include "common/random/random_stream.hpp"
#include "tests/bgp/speaker/speaker_lab.hpp"

namespace fedsim::testing {
namespace {

using Cause = SessionChange::Cause;
using Causes = std::vector<Cause>;

SpeakerLab two_speakers(const NeighborSettings& at_a = {}, const NeighborSettings& at_b = {}) {
  SpeakerLab lab;
  lab.add(1);
  lab.add(2);
  lab.join(0, 1, at_a, at_b);
  return lab;
}

template <class Message>
std::vector<Time> times_of_message(const SpeakerLab& lab, int from) {
  std::vector<Time> times;
  for (const SpeakerLab::Sent& one : lab.sent) {
    if (one.from == from && one.request.kind == TransportRequest::Kind::kSend &&
        std::holds_alternative<Message>(one.request.message)) {
      times.push_back(one.at);
    }
  }
  return times;
}

std::vector<Time> times_of_dialling(const SpeakerLab& lab) {
  std::vector<Time> times;
  for (const SpeakerLab::Sent& one : lab.sent) {
    if (one.request.kind == TransportRequest::Kind::kConnect) {
      times.push_back(one.at);
    }
  }
  return times;
}

TEST_CASE("a session comes up by OPEN and KEEPALIVE, and then rests") {
  SpeakerLab lab = two_speakers();
  lab.start();
  CHECK(lab.causes(0) == Causes{Cause::kEstablished});
  CHECK(lab.causes(1) == Causes{Cause::kEstablished});
  std::vector<int> bytes;
  for (const SpeakerLab::Sent& one : lab.sent) {
    bytes.push_back(one.request.bytes);
  }
  CHECK(bytes == std::vector{0, 49, 49, 19, 19});
  CHECK(lab.sent[0].at < 1s);
  CHECK(lab.routers[0].deadline() == kNever);
  CHECK(lab.routers[1].deadline() == kNever);
}

TEST_CASE("a wrong AS number is refused, and tried again by connect-retry") {
  SpeakerLab lab = two_speakers({.connect_retry = 10s});
  lab.config(1).neighbors[0].remote_as = 7;
  lab.start(60s);
  CHECK(lab.causes(0).empty());
  const std::vector<Time> times = times_of_dialling(lab);
  REQUIRE(times.size() >= 6);
  CHECK(lab.causes(1) == Causes(times.size(), Cause::kWrongAs));
  for (std::size_t next = 1; next < times.size(); ++next) {
    CHECK(times[next] - times[next - 1] >= 7500ms);
    CHECK(times[next] - times[next - 1] <= 10010ms);
  }
}

TEST_CASE("connect-retry ends an attempt that gets no answer") {
  SpeakerLab lab = two_speakers({.connect_retry = 10s});
  lab.silence(0, 1);
  lab.start(12s);
  CHECK(times_of_dialling(lab).size() == 2);
  lab.silence(0, 1, false);
  lab.run(10s);
  CHECK(lab.causes(0) == Causes{Cause::kEstablished});
}

TEST_CASE("two internal routers with one id never come up") {
  SpeakerLab lab;
  lab.add(1);
  lab.add(1);
  lab.join(0, 1);
  lab.config(1).router_id = lab.config(0).router_id;
  lab.start();
  CHECK(lab.causes(0) == Causes{Cause::kBadOpen});
}

TEST_CASE("keepalives keep a session up, and the smaller hold time ends a silent one") {
  SpeakerLab lab = two_speakers({.hold = 30s}, {.hold = 90s});
  lab.start();
  lab.require_keepalives(0, 1);
  lab.run(300s);
  const std::vector<Time> times = times_of_message<KeepaliveMessage>(lab, 1);
  CHECK(times.size() >= 30);
  CHECK(times.size() <= 41);
  lab.silence(0, 1);
  lab.run(40s);
  REQUIRE(lab.causes(0) == Causes{Cause::kEstablished, Cause::kHoldTimer});
  CHECK(times_of_message<NotificationMessage>(lab, 0) ==
        std::vector<Time>{times.back() + SpeakerLab::kDelay + 30s});
}

TEST_CASE("a hold time of zero turns both timers off") {
  SpeakerLab lab = two_speakers({.hold = 0s});
  lab.start();
  lab.require_keepalives(0, 1);
  CHECK(lab.routers[0].deadline() == kNever);
  CHECK(lab.routers[1].deadline() == kNever);
}

TEST_CASE("a session that wakes acts as if it had never rested") {
  const auto play = [](bool rests) {
    SpeakerLab lab = two_speakers({.mrai = 30s}, {.mrai = 30s});
    lab.start();
    if (!rests) {
      lab.require_keepalives(0, 1);
    }
    for (int round = 0; round < 20; ++round) {
      lab.order(0, Originate{{id_at<Address>(round << 8), 24}}, 17s);
    }
    lab.run(1000s);
    lab.require_keepalives(0, 1);
    lab.silence(0, 1);
    lab.run(200s);
    return lab;
  };
  const SpeakerLab rested = play(true);
  const SpeakerLab awake = play(false);
  CHECK(times_of_message<UpdateMessage>(rested, 0) == times_of_message<UpdateMessage>(awake, 0));
  CHECK(times_of_message<KeepaliveMessage>(rested, 0).back() ==
        times_of_message<KeepaliveMessage>(awake, 0).back());
  for (const int router : {0, 1}) {
    const Time gap = times_of_message<NotificationMessage>(rested, router).at(0) -
                     times_of_message<NotificationMessage>(awake, router).at(0);
    CHECK(std::chrono::abs(gap) <= 2 * SpeakerLab::kDelay);
  }
}

TEST_CASE("a failed link ends an external session at once, unless failover is off") {
  SpeakerLab lab = two_speakers();
  lab.config(1).has_fast_external_failover = false;
  lab.start();
  lab.announce(0, net("10.0.0.0/8"));
  lab.set_link(0, 1, false);
  CHECK(lab.causes(0) == Causes{Cause::kEstablished, Cause::kLinkDown});
  CHECK(lab.routers[0].deadline() == kNever);
  CHECK(lab.causes(1) == Causes{Cause::kEstablished});
  CHECK_FALSE(lab.routers[1].table(false).at(0).is_valid);

  // The end that noticed nothing learns of the restart from the new connection.
  lab.set_link(0, 1, true);
  CHECK(lab.causes(1) == Causes{Cause::kEstablished, Cause::kConnectionLost, Cause::kEstablished});
  CHECK(lab.path(1, net("10.0.0.0/8")) == "1");
}

TEST_CASE("a cleared session comes back after the idle hold") {
  SpeakerLab lab = two_speakers();
  lab.start();
  lab.announce(0, net("10.0.0.0/8"));
  lab.order(1, ClearSession{}, 700ms);
  CHECK(lab.path(1, net("10.0.0.0/8")) == "-");
  lab.run(400ms);
  CHECK(lab.causes(0) == Causes{Cause::kEstablished, Cause::kNotified, Cause::kEstablished});
  CHECK(lab.causes(1) == Causes{Cause::kEstablished, Cause::kCleared, Cause::kEstablished});
  CHECK(lab.path(1, net("10.0.0.0/8")) == "1");
}

TEST_CASE("too many prefixes keep a session down until it is cleared") {
  SpeakerLab lab = two_speakers({}, {.most_prefixes = 2});
  lab.start();
  lab.announce(0, net("10.0.0.0/8"));
  lab.announce(0, net("11.0.0.0/8"));
  CHECK(lab.routers[1].table(true).size() == 2);
  lab.announce(0, net("12.0.0.0/8"));
  lab.withdraw(0, net("12.0.0.0/8"));
  lab.run(600s);
  CHECK(lab.causes(1) == Causes{Cause::kEstablished, Cause::kTooManyPrefixes});
  CHECK(lab.routers[1].table(false).empty());
  lab.order(1, ClearSession{}, 121s);
  CHECK(lab.routers[1].table(true).size() == 2);
}

TEST_CASE("a router that is off keeps only what it was told to announce") {
  SpeakerLab lab = two_speakers();
  lab.destinations = {ip("11.0.0.1")};
  lab.start();
  lab.announce(0, net("10.0.0.0/8"));
  lab.announce(1, net("11.0.0.0/8"));
  CHECK(lab.forwards(0, net("11.0.0.0/8")) == lab.arc(0, 1));
  lab.order(0, SwitchPower{false});
  CHECK(lab.causes(0).back() == Cause::kRouterOff);
  CHECK(lab.routers[0].table(false).empty());
  CHECK(lab.routers[0].deadline() == kNever);
  CHECK_FALSE(lab.routers[0].accepts(0));
  CHECK(lab.forwards(0, net("11.0.0.0/8")) == kNoArc);
  lab.order(0, SwitchPower{true}, 2s);
  CHECK(lab.path(1, net("10.0.0.0/8")) == "1");
}

TEST_CASE("a speaker without capabilities gets AS_TRANS, and the long path beside it") {
  SpeakerLab lab;
  lab.add(70000);
  lab.add(2);
  lab.add(3);
  lab.join(0, 1);
  lab.join(1, 2, {}, {.offers_capabilities = false});
  lab.join(0, 2, {.offers_capabilities = false});
  lab.start();
  lab.announce(0, net("10.0.0.0/8"));
  CHECK(lab.path(2, net("10.0.0.0/8")) == "2 70000");
  // Header, origin, a path of two short numbers, next hop, AS4_PATH and the prefix.
  CHECK(lab.updates(1, 2).at(0).request.bytes == 23 + 4 + 9 + 7 + 13 + 2);
  CHECK(std::ranges::count(lab.causes(2), Cause::kWrongAs) == 1);
}

TEST_CASE("reconfiguration resets a session only where FRR does") {
  SpeakerLab lab = two_speakers();
  lab.start();
  lab.change(0, 1, [](NeighborSettings& settings) {
    settings.hold = 30s;
    settings.weight = 5;
    settings.own_next_hop = NeighborSettings::OwnNextHop::kAlways;
  });
  lab.reconfigure(0);
  CHECK(lab.causes(0) == Causes{Cause::kEstablished});
  lab.change(0, 1, [](NeighborSettings& settings) { settings.is_shut_down = true; });
  lab.reconfigure(0);
  CHECK(lab.causes(0) == Causes{Cause::kEstablished, Cause::kReconfigured});
  CHECK(lab.routers[0].deadline() == kNever);
  lab.change(0, 1, [](NeighborSettings& settings) { settings.is_shut_down = false; });
  lab.reconfigure(0);
  CHECK(lab.causes(0).back() == Cause::kEstablished);
}

TEST_CASE("a new inbound filter takes effect by refresh, or from the kept routes") {
  for (const bool keeps : {false, true}) {
    SpeakerLab lab =
        two_speakers({}, {.in = {.prefix_list = "in"}, .keeps_received_routes = keeps});
    lab.policy(1).prefix_lists["in"] = {{5, true, net("10.0.0.0/8"), 8, 8}};
    lab.start();
    lab.announce(0, net("10.0.0.0/8"));
    lab.announce(0, net("11.0.0.0/8"));
    lab.policy(1).prefix_lists["unused"] = {};
    lab.reconfigure(1);
    CHECK(lab.path(1, net("11.0.0.0/8")) == "-");
    lab.policy(1).prefix_lists["in"][0].prefix = net("11.0.0.0/8");
    lab.reconfigure(1);
    CHECK(lab.path(1, net("10.0.0.0/8")) == "-");
    CHECK(lab.path(1, net("11.0.0.0/8")) == "1");
    CHECK(times_of_message<RefreshMessage>(lab, 1).size() == (keeps ? 0 : 1));
    CHECK(lab.causes(1) == Causes{Cause::kEstablished});
  }
}

TEST_CASE("the heap of session timers agrees with a scan") {
  RandomStream random(1, 0, Purpose::kTest);
  SessionTable table(40);
  for (int step = 0; step < 2000; ++step) {
    const auto neighbor = static_cast<std::uint32_t>(random.below(table.size()));
    table[neighbor].expiry = random.below(3) == 0 ? kNever : Time{random.below(50)};
    table.rearm(neighbor);
    std::uint32_t first = 0;
    for (std::uint32_t other = 0; other < table.size(); ++other) {
      first = table[other].expiry < table[first].expiry ? other : first;
    }
    REQUIRE(table.deadline() == table[first].expiry);
    REQUIRE((table.deadline() == kNever || table.first_due() == first));
  }
}

}  // namespace
}  // namespace fedsim::testing
