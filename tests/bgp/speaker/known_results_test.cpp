#include <doctest/doctest.h>

#include <algorithm>
#include <array>

#include "common/random/random_stream.hpp"
#include "common/wire/wire.hpp"
#include "tests/bgp/speaker/speaker_lab.hpp"
#include "tests/support/within.hpp"

namespace fedsim::testing {
namespace {

constexpr Prefix kStudied{Address{0x0a000000}, 8};

/// What a neighbour is to an AS, best first.
enum class LabRole : std::uint8_t { kCustomer, kPeer, kProvider, kNone };
using LabRoles = std::vector<std::vector<LabRole>>;
using RoleAndLength = std::pair<LabRole, std::size_t>;

NeighborSettings settings_for_role(LabRole role) {
  return {.in = {.route_map = std::to_string(index(role))},
          .out = {.route_map = role == LabRole::kCustomer ? "" : "upwards"},
          .mrai = 5s};
}

/// Router n is AS n + 1, and providers come before their customers.
SpeakerLab random_hierarchy(std::uint64_t seed, LabRoles& roles) {
  constexpr int kCount = 30;
  Policy policy;
  for (std::uint32_t role = 0; role < 3; ++role) {
    policy.route_maps[std::to_string(role)] = {
        {.changes = {{RouteChange::Kind::kLocalPreference, {300 - 100 * role}},
                     {RouteChange::Kind::kCommunities, {role == 0 ? 1U : 2U}}}}};
  }
  policy.community_lists["paid"] = {{5, true, {2}}};
  policy.route_maps["upwards"] = {{10, false, {{RouteMatch::Kind::kCommunity, {"paid"}}}}, {20}};
  SpeakerLab lab;
  lab.seed = seed;
  RandomStream random(seed, 0, Purpose::kTest);
  roles.assign(kCount, std::vector(kCount, LabRole::kNone));
  for (int router = 0; router < kCount; ++router) {
    lab.policy(lab.add(router + 1)) = policy;
    for (int tries = 0; tries < 3 && router > 0; ++tries) {
      const auto other = static_cast<int>(random.below(router));
      if (roles[router][other] == LabRole::kNone) {
        const bool are_peers = random.below(3) == 0;
        roles[router][other] = are_peers ? LabRole::kPeer : LabRole::kProvider;
        roles[other][router] = are_peers ? LabRole::kPeer : LabRole::kCustomer;
        lab.join(router, other, settings_for_role(roles[router][other]),
                 settings_for_role(roles[other][router]));
      }
    }
  }
  return lab;
}

/// Gao and Rexford's outcome: each round, every AS takes the best that its neighbours may offer.
std::vector<RoleAndLength> solve_valley_free(const LabRoles& roles, std::size_t origin) {
  std::vector<RoleAndLength> routes(roles.size(), {LabRole::kNone, 0});
  routes[origin] = {LabRole::kCustomer, 0};
  for (const LabRole role : {LabRole::kCustomer, LabRole::kPeer, LabRole::kProvider}) {
    for (std::size_t round = 0; round < roles.size(); ++round) {
      for (std::size_t a = 0; a < roles.size(); ++a) {
        for (std::size_t b = 0; b < roles.size(); ++b) {
          const bool offers = role == LabRole::kProvider ? routes[b].first != LabRole::kNone
                                                         : routes[b].first == LabRole::kCustomer;
          if (roles[a][b] == role && offers) {
            routes[a] = std::min(routes[a], {role, routes[b].second + 1});
          }
        }
      }
    }
  }
  return routes;
}

void check_valley_free(const SpeakerLab& lab, const LabRoles& roles, int origin) {
  const std::vector<RoleAndLength> expected = solve_valley_free(roles, origin);
  for (int router = 0; router < std::ssize(roles); ++router) {
    RoleAndLength found{router == origin ? LabRole::kCustomer : LabRole::kNone, 0};
    if (const auto best = lab.best(router, kStudied); best && router != origin) {
      const std::vector<AsNumber>& numbers = best->attributes->as_path.at(0).numbers;
      found = {roles[router][numbers.front() - 1], numbers.size()};
    }
    CHECK(found == expected[router]);
    CHECK_FALSE(lab.routers[router].is_busy());
  }
}

TEST_CASE("routes on random hierarchies are the valley-free ones, also after links fail") {
  for (std::uint64_t seed = 1; seed <= 5; ++seed) {
    LabRoles roles;
    SpeakerLab lab = random_hierarchy(seed, roles);
    const int origin = 24 + static_cast<int>(seed);
    lab.start({});
    lab.order(origin, Originate{kStudied}, 200s);
    check_valley_free(lab, roles, origin);
    for (int other = 1; other < 12; ++other) {
      if (std::exchange(roles[0][other], LabRole::kNone) != LabRole::kNone) {
        roles[other][0] = LabRole::kNone;
        lab.set_link(0, other, false);
      }
    }
    lab.run(200s);
    check_valley_free(lab, roles, origin);
  }
}

double seconds_to_forget_in_clique(int size, Time mrai) {
  SpeakerLab lab;
  for (int router = 0; router < size; ++router) {
    lab.add(router + 1);
    for (int other = 0; other < router; ++other) {
      lab.join(router, other, {.mrai = mrai}, {.mrai = mrai});
    }
  }
  lab.start();
  lab.order(0, Originate{kStudied}, 100s);
  const Time began = lab.now;
  lab.order(0, Originate{kStudied, false}, 2000s);
  for (const Router& router : lab.routers) {
    CHECK(router.table(false).empty());
  }
  return to_seconds(lab.best_changes.back().first - began);
}

TEST_CASE("path exploration in a clique takes longer with its size, and in step with MRAI") {
  const double usual = seconds_to_forget_in_clique(8, 30s);
  CHECK(usual > 45);
  CHECK(usual < 7 * 30);
  CHECK(seconds_to_forget_in_clique(8, 10s) == within(0.01, usual / 3));
  CHECK(seconds_to_forget_in_clique(12, 30s) > usual);
}

TEST_CASE("BAD GADGET never settles, and does once one preference goes") {
  SpeakerLab lab;
  lab.add(10);
  for (int router = 1; router <= 3; ++router) {
    lab.join(lab.add(router), 0);
    lab.policy(router).as_path_lists["two"] = {{5, true, Pattern("^. 10$")}};
    lab.policy(router).route_maps["round"] = {
        {.matches = {{RouteMatch::Kind::kAsPath, {"two"}}},
         .changes = {{RouteChange::Kind::kLocalPreference, {200}}}}};
    lab.policy(router).route_maps["none"] = {{.permits = false}};
  }
  for (int router = 1; router <= 3; ++router) {
    lab.join(router, router % 3 + 1, {.in = {.route_map = "round"}},
             {.in = {.route_map = "none"}, .mrai = 5s});
  }
  lab.start();
  lab.order(0, Originate{kStudied}, 600s);
  CHECK(lab.best_changes.back().first > lab.now - 6s);
  lab.policy(1).route_maps["round"][0].changes.clear();
  lab.reconfigure(1);
  lab.run(600s);
  CHECK(lab.best_changes.back().first < lab.now - 570s);
}

/// A network in mid-convergence, with something in every part of its routers.
SpeakerLab eventful_lab() {
  LabRoles roles;
  SpeakerLab lab = random_hierarchy(7, roles);
  lab.destinations = {ip("10.1.0.1")};
  for (int router = 0; router < std::ssize(roles); ++router) {
    lab.config(router).processing = {50ms, 5ms, 0.5};
    lab.config(router).damping = Damping{.half_life = 60s, .suppress = 1400, .longest = 240s};
  }
  lab.config(0).aggregates = {{.prefix = kStudied, .has_as_set = true}};
  lab.config(0).static_routes = {{net("10.1.0.0/24"), ip("10.2.0.1")}};
  lab.change(0, 1, [](NeighborSettings& settings) {
    settings.keeps_received_routes = true;
    settings.sends_default_route = true;
    settings.default_route_map = "upwards";
  });
  lab.start();
  lab.require_keepalives(0, 1);
  lab.announce(28, net("10.2.0.0/16"));
  for (int flap = 0; flap < 5; ++flap) {
    lab.order(29, Originate{net("10.1.0.0/16"), flap % 2 == 0}, 6s);
  }
  lab.order(27, Originate{net("10.3.0.0/16")}, 200ms);
  lab.order(27, Originate{net("10.4.0.0/16")}, 120ms);
  return lab;
}

std::string rest_of_the_story(SpeakerLab& lab) {
  lab.sent.clear();
  lab.order(0, ClearSession{.kind = ClearSession::Kind::kSoft}, 20s);
  lab.order(28, Originate{net("10.2.0.0/16"), false}, 400s);
  return lab.transcript();
}

TEST_CASE("a copy and a saved router go on exactly as the original") {
  SpeakerLab original = eventful_lab();
  CHECK(std::ranges::any_of(original.routers, &Router::is_busy));
  SpeakerLab copy = original;
  SpeakerLab loaded = original;
  const std::string saved = to_wire(original.routers);
  loaded.routers = from_wire<std::vector<Router>>(saved);
  CHECK((to_wire(loaded.routers) == saved));
  const std::string story = rest_of_the_story(original);
  CHECK(original.sent.size() > 100);
  CHECK((to_wire(copy.routers) == saved));
  CHECK((rest_of_the_story(copy) == story));
  CHECK((rest_of_the_story(loaded) == story));
}

TEST_CASE("a damaged saved router is refused, or safe to use") {
  const SpeakerLab lab = eventful_lab();
  const std::string saved = to_wire(lab.routers[29]);
  int refused = 0;
  const std::size_t config_bytes = to_wire(lab.routers[29].config()).size();
  for (std::size_t place = config_bytes + 20; place < saved.size(); ++place) {
    std::string damaged = saved;
    damaged[place] = static_cast<char>(damaged[place] ^ 0x41);
    try {
      auto router = from_wire<Router>(damaged);
      RouterOutput output;
      router.obey(ClearSession{}, {lab.now, lab.destinations, output});
      router.on_timer({lab.now + 10s, lab.destinations, output});
      static_cast<void>(router.table(false));
    } catch (const RunError&) {
      ++refused;
    }
  }
  CHECK(refused > 100);
}

}  // namespace
}  // namespace fedsim::testing
