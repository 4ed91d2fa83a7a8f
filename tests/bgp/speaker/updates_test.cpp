#include <doctest/doctest.h>

#include <algorithm>
#include <cmath>
#include <thread>

#include "bgp/messages/message_size.hpp"
#include "tests/bgp/speaker/speaker_lab.hpp"
#include "tests/support/within.hpp"

namespace fedsim::testing {
namespace {

constexpr Prefix nth_prefix(std::size_t number) {
  return {id_at<Address>(0x0a000000 + (number << 8)), 24};
}

/// Router 0 hears a replayed neighbour at place 1, and tells router 1.
SpeakerLab relay_lab(const NeighborSettings& to_second = {}) {
  SpeakerLab lab;
  lab.add(1);
  lab.add(2);
  lab.join(0, 1, to_second);
  lab.add_replayed(0, 9);
  return lab;
}

TEST_CASE("MRAI lets the first update go, holds later ones back, and sends only the last") {
  SpeakerLab lab = relay_lab({.mrai = 30s});
  lab.start();
  const Time began = lab.now;
  lab.replay(0, 1, nth_prefix(0), via({9}));
  CHECK(lab.routers[0].deadline() == kNever);
  lab.replay(0, 1, nth_prefix(0), via({9, 8}));
  lab.replay(0, 1, nth_prefix(0), via({9, 7}));
  lab.replay(0, 1, nth_prefix(1), via({9, 7}));
  CHECK(lab.routers[0].is_busy());
  lab.run(100s);
  const auto updates = lab.updates(0, 1);
  REQUIRE(updates.size() == 2);
  CHECK(updates[0].at == began);
  CHECK(updates[1].at >= began + 22500ms);
  CHECK(updates[1].at < began + 30s);
  CHECK(updates[1].update()->announced.size() == 2);
  CHECK(lab.path(1, nth_prefix(0)) == "1 9 7");
  CHECK_FALSE(lab.routers[0].is_busy());
}

TEST_CASE("a change that is undone within MRAI is never sent") {
  SpeakerLab lab = relay_lab({.mrai = 30s});
  lab.start();
  lab.replay(0, 1, nth_prefix(0), via({9}));
  lab.replay(0, 1, nth_prefix(0), via({9, 8}));
  lab.replay(0, 1, nth_prefix(0), via({9}));
  lab.announce(0, nth_prefix(1));
  lab.withdraw(0, nth_prefix(1));
  CHECK(lab.routers[0].deadline() == kNever);
  CHECK(lab.updates(0, 1).size() == 1);
}

TEST_CASE("withdrawals wait for MRAI only if told to") {
  for (const bool delays : {false, true}) {
    SpeakerLab lab = relay_lab({.mrai = 30s});
    lab.config(0).delays_withdrawals = delays;
    lab.start();
    lab.announce(0, nth_prefix(0));
    lab.withdraw(0, nth_prefix(0));
    CHECK(lab.path(1, nth_prefix(0)) == (delays ? "1" : "-"));
    lab.run(30s);
    CHECK(lab.path(1, nth_prefix(0)) == "-");
  }
}

TEST_CASE("updates are filled to 4096 bytes") {
  SpeakerLab lab = relay_lab();
  lab.start();
  std::vector<Prefix> prefixes;
  for (std::size_t number = 0; number < 2500; ++number) {
    prefixes.push_back(nth_prefix(number));
  }
  lab.order(0, ReplayUpdate{1, {}, prefixes, std::make_shared<PathAttributes>(via({9}))});
  CHECK(lab.routers[1].table(true).size() == 2500);
  lab.order(0, ReplayUpdate{.neighbor = 1, .withdraws_all = true});
  CHECK(lab.routers[1].table(false).empty());
  std::vector<int> bytes;
  for (const SpeakerLab::Sent& one : lab.updates(0, 1)) {
    bytes.push_back(one.request.bytes);
    CHECK(one.request.bytes == message_size(one.request.message, true));
  }
  // 23 bytes of header, 24 of attributes, and 4 for each prefix.
  CHECK(bytes == std::vector{4095, 4095, 47 + 476 * 4, 4095, 4095, 23 + 464 * 4});
}

TEST_CASE("a route too large for a message is not sent") {
  SpeakerLab lab = relay_lab();
  lab.start();
  lab.replay(0, 1, nth_prefix(0), via(std::vector<AsNumber>(1000, 9)));
  lab.replay(0, 1, nth_prefix(1), via(std::vector<AsNumber>(1020, 9)));
  CHECK(lab.routers[1].table(true).size() == 1);
}

TEST_CASE("a processor works on one update at a time") {
  SpeakerLab lab = relay_lab();
  lab.config(0).processing = {.per_update = 1s, .per_prefix = 200ms};
  lab.start();
  const Time began = lab.now;
  lab.replay(0, 1, nth_prefix(0), via({9}));
  lab.replay(0, 1, nth_prefix(1), via({9}));
  CHECK(lab.routers[0].is_busy());
  lab.run(10s);
  CHECK(lab.updates(0, 1).at(0).at == began + 1200ms);
  CHECK(lab.updates(0, 1).at(1).at == began + 2400ms);
}

TEST_CASE("damping releases a route when the closed form says") {
  SpeakerLab lab = relay_lab();
  lab.config(0).damping = Damping{};
  lab.start();
  double penalty = 0;
  Time last_flap{};
  lab.replay(0, 1, nth_prefix(0), via({9}));
  int flaps = 3;
  SUBCASE("after three flaps") {}
  SUBCASE("at the ceiling") {
    flaps = 40;
  }
  for (int flap = 1; flap <= flaps; ++flap) {
    penalty = penalty * std::exp2(-to_seconds(lab.now - last_flap) / 900) + 1000;
    penalty = std::min(penalty, 750.0 * 16);
    last_flap = lab.now;
    lab.order(0, ReplayUpdate{1, {nth_prefix(0)}}, 10s);
    lab.replay(0, 1, nth_prefix(0), via({9}));
    CHECK(lab.routers[0].table(false).at(0).is_damped == (flap >= 3));
  }
  CHECK(lab.path(1, nth_prefix(0)) == "-");
  CHECK(lab.routers[0].is_busy());
  lab.run(4000s);
  CHECK(lab.path(1, nth_prefix(0)) == "1 9");
  CHECK(to_seconds(lab.updates(0, 1).back().at - last_flap) ==
        within(1e-9, 900 * std::log2(penalty / 750)));
}

TEST_CASE("a change of attributes costs half a flap") {
  SpeakerLab lab = relay_lab();
  lab.config(0).damping = Damping{};
  lab.start();
  for (AsNumber changes = 0; changes <= 5; ++changes) {
    lab.replay(0, 1, nth_prefix(0), via({9, 10 + changes}));
    CHECK(lab.routers[0].table(false).at(0).is_damped == (changes == 5));
  }
  lab.config(0).damping.reset();
  lab.reconfigure(0);
  CHECK(lab.path(1, nth_prefix(0)) == "1 9 15");
}

TEST_CASE("equal attributes share one copy, which goes with its last user in any thread") {
  const std::size_t before = SharedAttributes::count_values();
  {
    const SharedAttributes first(via({64001, 2}));
    CHECK(&*first == &*SharedAttributes(via({64001, 2})));
    CHECK(first != SharedAttributes(via({64001, 3})));
    CHECK(SharedAttributes::count_values() == before + 2);  // With and without the next hop.
    CHECK(first.with_next_hop({}).with_next_hop(first->next_hop) == first);
  }
  std::atomic<int> mismatches = 0;
  const auto churn = [&mismatches] {
    for (AsNumber round = 0; round < 5000; ++round) {
      const SharedAttributes one(via({64002, round % 3}));
      mismatches += one == SharedAttributes(*one) ? 0 : 1;
    }
  };
  std::thread other(churn);
  churn();
  other.join();
  CHECK(mismatches == 0);
  CHECK(SharedAttributes::count_values() == before);
}

TEST_CASE("attributes are still found after many others have come and gone") {
  std::vector<SharedAttributes> values;
  for (AsNumber number = 0; number < 6000; ++number) {
    values.emplace_back(via({64003, number}));
  }
  std::erase_if(
      values, [](const SharedAttributes& value) { return value->as_path[0].numbers[1] % 3 != 0; });
  CHECK(std::ranges::all_of(
      values, [](const SharedAttributes& value) { return value == SharedAttributes(*value); }));
}

}  // namespace
}  // namespace fedsim::testing
