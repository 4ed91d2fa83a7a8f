#include <doctest/doctest.h>

#include "bgp/rib/decision.hpp"
#include "common/random/random_stream.hpp"
#include "tests/bgp/speaker/speaker_lab.hpp"

namespace fedsim::testing {
namespace {

constexpr Prefix kContested{Address{0x0a000000}, 8};

struct OfferedRoute {
  AsNumber neighbor_as = 0;
  PathAttributes attributes;
  std::uint32_t weight = 0;
};

/// The place of the best, at a router in AS 1 that hears them in turn. Ids rise with the place.
std::uint32_t winning_offer(const std::vector<OfferedRoute>& offers,
                            const BestPathRules& rules = {}, bool from_the_back = false) {
  SpeakerLab lab;
  lab.add(1);
  lab.config(0).best_path = rules;
  lab.config(0).confederation = 100;
  lab.config(0).confederation_peers = {65001};
  for (const OfferedRoute& offer : offers) {
    lab.add_replayed(0, offer.neighbor_as, {.weight = offer.weight});
  }
  lab.start();
  for (std::size_t turn = 0; turn < offers.size(); ++turn) {
    const auto place = static_cast<std::uint32_t>(from_the_back ? offers.size() - 1 - turn : turn);
    lab.replay(0, place, kContested, offers[place].attributes);
  }
  return lab.best(0, kContested).value().neighbor;
}

template <class Value, class Given>
PathAttributes having(PathAttributes attributes, Value PathAttributes::*field, Given value) {
  attributes.*field = Value(value);
  return attributes;
}

PathAttributes with_med(std::vector<AsNumber> numbers, std::uint32_t med) {
  return having(via(std::move(numbers)), &PathAttributes::med, med);
}

TEST_CASE("each step of the decision outranks the next") {
  const auto preference = &PathAttributes::local_preference;
  const auto origin = &PathAttributes::origin;
  CHECK(winning_offer({{1, having(via({2}), preference, 200U)}, {3, via({3}), 1}}) == 1);
  CHECK(winning_offer({{2, via({2})}, {1, having(via({3, 4}), preference, 101U)}}) == 1);
  CHECK(winning_offer({{2, via({2, 4})}, {3, having(via({3}), origin, Origin::kEgp)}}) == 1);
  CHECK(winning_offer({{2, having(via({2}), origin, Origin::kEgp)}, {2, with_med({2}, 9)}}) == 1);
  CHECK(winning_offer({{2, with_med({2}, 9)}, {1, with_med({2}, 8)}}) == 1);
  CHECK(winning_offer({{1, via({2})}, {3, via({3})}}) == 1);
  CHECK(winning_offer({{2, via({2})}, {3, via({3})}}, {}, true) == 1);
  CHECK(winning_offer({{2, via({2})}, {3, via({3})}}, {.compares_router_id = true}, true) == 0);
  CHECK(winning_offer({{1, via({2})}, {1, via({3})}}, {}, true) == 0);

  PathAttributes reflected = having(via({2}), &PathAttributes::originator, ip("9.0.0.0"));
  reflected.cluster_list = {ip("8.0.0.0")};
  CHECK(winning_offer({{1, via({2})}, {1, reflected}}) == 1);
  PathAttributes twice = reflected;
  twice.cluster_list.push_back(ip("7.0.0.0"));
  CHECK(winning_offer({{1, twice}, {1, reflected}}) == 1);
  CHECK(winning_offer({{1, reflected}, {1, reflected}}, {}, true) == 0);
}

TEST_CASE("local preference from another AS is ignored") {
  const PathAttributes eager = having(via({2, 4}), &PathAttributes::local_preference, 900U);
  CHECK(winning_offer({{2, eager}, {3, via({3})}}) == 1);
}

TEST_CASE("sets count as one AS, and confederation segments as none") {
  PathAttributes with_set = via({3});
  with_set.as_path.push_back({AsSegment::Kind::kSet, {4, 5, 6}});
  CHECK(winning_offer({{2, via({2, 4, 5})}, {3, with_set}}) == 1);
  CHECK(winning_offer({{2, via({2, 4, 5})}, {3, with_set}}, {.ignores_as_path = true}) == 0);
  PathAttributes inner = via({3});
  inner.as_path.insert(inner.as_path.begin(), {AsSegment::Kind::kConfedSequence, {65001}});
  CHECK(winning_offer({{1, via({2})}, {65001, inner}}) == 1);
  CHECK(winning_offer({{1, via({2})}, {65001, inner}}, {.counts_confed_path = true}) == 0);
}

TEST_CASE("MED counts only within a neighbouring AS, unless told otherwise") {
  const std::vector<OfferedRoute> two_ases{{2, with_med({2}, 9)}, {3, with_med({3}, 1)}};
  CHECK(winning_offer(two_ases) == 0);
  CHECK(winning_offer(two_ases, {.always_compares_med = true}) == 1);
  const std::vector<OfferedRoute> one_missing{{2, via({2})}, {2, with_med({2}, 9)}};
  CHECK(winning_offer(one_missing) == 0);
  CHECK(winning_offer(one_missing, {.missing_med_is_worst = true}) == 1);
}

TEST_CASE("deterministic MED makes the order of arrival irrelevant") {
  // The first beats the second and the second the third by id; the third beats the first by MED.
  const std::vector<OfferedRoute> circle{
      {1, with_med({2}, 9)}, {1, with_med({3}, 5)}, {1, with_med({2}, 1)}};
  CHECK(winning_offer(circle, {}, false) != winning_offer(circle, {}, true));
  CHECK(winning_offer(circle, {.has_deterministic_med = true}, false) == 1);
  CHECK(winning_offer(circle, {.has_deterministic_med = true}, true) == 1);
}

TEST_CASE("deciding after each change agrees with deciding from scratch") {
  auto config = std::make_shared<RouterConfig>();
  config->as_number = 1;
  config->policy = std::make_shared<Policy>();
  for (std::uint32_t place = 0; place < 6; ++place) {
    config->neighbors.push_back(
        {std::make_shared<NeighborSettings>(), Address{place + 1}, {}, 1 + place % 3});
  }
  const RouterSetup setup({}, config, 1);
  const SessionTable sessions(6);
  const NextHops next_hops;
  const DecisionProcess process(setup, sessions, next_hops);
  RandomStream random(2, 0, Purpose::kTest);
  RibEntry entry;
  for (int step = 0; step < 3000; ++step) {
    const auto from = static_cast<std::uint32_t>(random.below(6));
    std::erase_if(entry.paths, [from](const BgpPath& path) { return path.from == from; });
    if (random.below(3) > 0) {
      const std::vector<AsNumber> numbers(1 + random.below(2), 2 + from % 2);
      entry.paths.insert(entry.place_for(from),
                         {.attributes = SharedAttributes(with_med(numbers, random.below(5) == 0)),
                          .since = Time{step},
                          .from = from,
                          .is_valid = random.below(8) > 0});
    }
    RibEntry afresh = entry;
    process.decide(afresh);
    process.decide_after_change(entry, from);
    REQUIRE(entry.best_from == afresh.best_from);
  }
}

}  // namespace
}  // namespace fedsim::testing
