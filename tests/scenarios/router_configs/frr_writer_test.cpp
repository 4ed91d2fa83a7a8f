#include "common/wire/wire.hpp"
#include "scenarios/router_configs/write/frr_config.hpp"
#include "tests/scenarios/router_configs/config_fixture.hpp"
#include "tests/scenarios/router_configs/random_router.hpp"

namespace fedsim::testing {
namespace {

RouterConfig written_and_loaded(const RouterConfig& router) {
  return *load_texts({{"r.conf", write_frr_config(router, "r")}}).routers[0];
}

TEST_CASE("router configs: random routers load as they were written") {
  for (std::uint64_t seed = 0; seed < 200; ++seed) {
    const RouterConfig router = RandomRouters(seed).draw();
    RouterConfig loaded = written_and_loaded(router);
    INFO(write_frr_config(router, "r"));
    for (std::size_t place = 0; place < router.neighbors.size(); ++place) {
      REQUIRE(*loaded.neighbors.at(place).settings == *router.neighbors[place].settings);
      loaded.neighbors[place].settings = router.neighbors[place].settings;
    }
    REQUIRE(*loaded.policy == *router.policy);
    REQUIRE((to_wire(loaded) == to_wire(router)));
  }
}

TEST_CASE("router configs: what FRR 8.4 lacks is written in other words") {
  using enum RouteMatch::Kind;
  Policy policy;
  policy.community_lists["c"] = {{5, true, {1, 2}}};
  policy.community_lists["mixed"] = {{5, false, {1, 3}}, {10, true, {}, Pattern("^1:")}};
  policy.route_maps["any"] = {{10, true, {{kAnyCommunity, {"c"}}}}};
  policy.route_maps["either"] = {{10, true, {{kAsPath, {"p", "q"}}}, {}, "", 11}, {20, false}};
  RouterConfig router = RandomRouters(0).draw();
  router.policy = std::make_shared<Policy>(policy);
  const Policy loaded = *written_and_loaded(router).policy;

  CHECK(loaded.route_maps.at("either") ==
        std::vector<RouteMapClause>{{1, true, {{kAsPath, {"p"}}}, {}, "", 3},
                                    {2, true, {{kAsPath, {"q"}}}, {}, "", 3},
                                    {3, false}});
  CHECK(loaded.route_maps.at("any")[0].matches == std::vector<RouteMatch>{{kCommunity, {"c-any"}}});
  CHECK(loaded.community_lists.at("c-any") ==
        std::vector<CommunityRule<Community>>{{1, true, {1}}, {2, true, {2}}});
  const Pattern both = loaded.community_lists.at("mixed")[0].pattern.value();
  CHECK((both.is_found_in("0:1 0:3") && both.is_found_in("0:1 0:2 0:3 1:1")));
  CHECK_FALSE((both.is_found_in("0:1 0:30") || both.is_found_in("0:3")));
}

TEST_CASE("router configs: a router's name cannot add a line") {
  const std::string text = write_frr_config(RandomRouters(0).draw(), "-a b\nrouter rip");
  CHECK(text.find("\nhostname r-a-b-router-rip\n") != std::string::npos);
}

}  // namespace
}  // namespace fedsim::testing
