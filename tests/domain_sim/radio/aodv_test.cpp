#include <doctest/doctest.h>

#include "scenarios/radio/movement.hpp"
#include "tests/domain_sim/radio/radio_lab.hpp"

namespace fedsim::testing {
namespace {

std::vector<Spot> chain_of(int hops) {
  std::vector<Spot> spots;
  for (int at = 0; at <= hops; ++at) {
    spots.push_back({200.0 * at, 0});
  }
  return spots;
}

TEST_CASE("AODV widens its search ring by ring, and a known route takes the time of its frames") {
  AodvLab lab(radios_at(chain_of(4)));
  lab.send(0, 4, 1s);
  lab.send(0, 4, 3s);
  lab.run_until(4s);
  REQUIRE(lab.count(AirFate::kLanded) == 2);
  // Rings of one and three hops time out after 240 and 400 ms.
  CHECK(lab.fates[0].delay > 640ms);
  CHECK(lab.fates[0].delay < 720ms);
  CHECK(lab.fates[1].packet.hops == 4);
  CHECK(lab.fates[1].delay == 4 * (192us + 576 * 4us) + 3 * (10us + 304us + 50us));
}

TEST_CASE("AODV gives up on a radio that it cannot reach after three searches of the whole field") {
  AodvLab lab(radios_at({{0, 0}, {200, 0}, {1000, 0}}));
  lab.send(0, 2, 0s);
  lab.run_until(60s);
  REQUIRE(lab.count(AirFate::kNoRoute) == 1);
  CHECK(lab.fates[0].delay == 240ms + 400ms + 560ms + 720ms + 7 * 2800ms);
}

TEST_CASE("AODV finds another way when a relay leaves") {
  RadioSpec spec = radios_at({{0, 0}, {200, 0}, {400, 0}, {600, 0}, {400, 900}});
  spec.nodes[4].moves = {{1s, {400, 50}, 500}};
  spec.nodes[2].moves = {{5s, {400, -900}, 500}};
  AodvLab lab(spec);
  for (Time now{}; now < 10s; now += 100ms) {
    lab.send(0, 3, now);
  }
  lab.run_until(11s);
  CHECK(lab.count(AirFate::kLinkBroken) >= 1);
  CHECK(lab.count(AirFate::kLanded) >= 97);
  CHECK(lab.fates.size() == 100);
}

TEST_CASE("hellos shorten a route whose end has come within range of its start") {
  for (const Time hello : {Time{}, Time{1s}}) {
    RadioSpec spec = radios_at(chain_of(2), {.hello = hello});
    spec.nodes[2].moves = {{2s, {100, 50}, 500}};
    AodvLab lab(spec);
    for (Time now{}; now < 6s; now += 100ms) {
      lab.send(0, 2, now);
    }
    lab.run_until(7s);
    REQUIRE(lab.count(AirFate::kLanded) == 60);
    CHECK(lab.fates.front().packet.hops == 2);
    CHECK(lab.fates.back().packet.hops == (hello > Time{} ? 1 : 2));
  }
}

TEST_CASE("direct routing sends at once, and uses no relay") {
  AodvLab lab(radios_at(chain_of(2), {.routing = RadioRouting::kDirect}));
  lab.send(0, 1, 1s);
  lab.send(0, 2, 2s);
  lab.run_until(3s);
  REQUIRE(lab.fates.size() == 2);
  CHECK(lab.fates[0].fate == AirFate::kLanded);
  CHECK(lab.fates[0].delay == 192us + 576 * 4us);
  CHECK(lab.fates[1].fate == AirFate::kLinkBroken);
}

TEST_CASE("every packet among fast radios has one fate, and none goes round in a loop") {
  RadioSpec spec{.nodes = random_movement(40, {{}, {1500, 500}}, WaypointModel{10, 60}, 1, 30s)};
  for (std::size_t at = 0; at < spec.nodes.size(); ++at) {
    spec.nodes[at].node = id_at<NodeId>(at);
  }
  spec.settings.queue = 5;
  AodvLab lab(spec);
  RandomStream random(2, 0, Purpose::kTest);
  std::size_t sent = 0;
  for (Time now{}; now < 30s; now += 10ms, ++sent) {
    const auto from = static_cast<RadioIndex>(random.below(12));
    lab.send(from, from + 8, now);
  }
  lab.run_until(60s);
  CHECK(lab.fates.size() == sent);
  std::ranges::sort(lab.fates, {}, [](const auto& each) { return each.packet.boarded; });
  CHECK(std::ranges::adjacent_find(lab.fates, {}, [](const auto& each) {
          return each.packet.boarded;
        }) == lab.fates.end());
  CHECK(lab.count(AirFate::kExpired) == 0);
  for (const AirFate fate :
       {AirFate::kLanded, AirFate::kOverflow, AirFate::kNoRoute, AirFate::kLinkBroken}) {
    CHECK(lab.count(fate) > 0);
  }
}

}  // namespace
}  // namespace fedsim::testing
