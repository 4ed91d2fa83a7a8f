#include <doctest/doctest.h>

#include <algorithm>

#include "tests/commands/user.hpp"
#include "tests/support/bgpdump.hpp"

namespace fedsim::testing {
namespace {

/// Someone who writes router configurations. Router N is named rN.
class RouterOwner : public User {
 public:
  static constexpr const char* kOriginate = "network 20.0.0.0/24\n";

  struct End {
    int router = 0;
    std::string options;  // Each line follows `neighbor ADDRESS`.
  };

  void add_router(int router, int as_number, const std::string& bgp = "",
                  const std::string& rest = "") {
    const std::string number = std::to_string(router);
    routers_[router] = {as_number,
                        "router bgp " + std::to_string(as_number) + "\nbgp router-id 1.1.1." +
                            number +
                            "\nno bgp ebgp-requires-policy\nno bgp network import-check\n" + bgp,
                        "hostname r" + number + "\n" + rest};
  }

  void connect(const End& a, const End& b, int cost = 1) {
    const std::string subnet = "10.0." + std::to_string(++links_) + ".";
    for (const auto& [near, far] : {std::pair(a, b), std::pair(b, a)}) {
      Configuration& own = routers_.at(near.router);
      own.rest += "interface eth" + std::to_string(links_) + "\n ip address " + subnet +
                  std::to_string(near.router) + "/24\n ip ospf cost " + std::to_string(cost) + "\n";
      const std::string neighbor = "neighbor " + subnet + std::to_string(far.router) + " ";
      own.bgp += neighbor + "remote-as " + std::to_string(routers_.at(far.router).as_number) + "\n";
      own.bgp += near.options.empty() ? "" : neighbor + near.options + "\n";
    }
  }

  /// Routers 1 to 3 each prefer the way to router 9 through the next, and take no other detour.
  void build_bad_gadget() {
    add_router(9, 9, kOriginate);
    for (int router = 1; router <= 3; ++router) {
      add_router(router, router, "",
                 "bgp as-path access-list SHORT permit ^[0-9]+_9$\n"
                 "route-map NEXT permit 10\n match as-path SHORT\n set local-preference 200\n"
                 "route-map NONE deny 10\n");
    }
    for (int router = 1; router <= 3; ++router) {
      connect({router}, {9});
      connect({router, "route-map NEXT in"}, {router % 3 + 1, "route-map NONE in"});
    }
  }

  /// Writes the configurations, and gives the errors and warnings of a run.
  std::string run(const std::string& duration, const std::string& more_keys) {
    for (const auto& [router, config] : routers_) {
      write("configs/r" + std::to_string(router) + ".conf", config.rest + config.bgp);
    }
    write("s.yaml", "duration: " + duration + "\nbgp:\n  configs: configs\n" + more_keys);
    return succeeds({"run", "s.yaml", "--mode", "sequential", "--out", "out", "--quiet"}).err;
  }

 private:
  struct Configuration {
    int as_number = 0;
    std::string bgp;
    std::string rest;
  };

  std::map<int, Configuration> routers_;
  int links_ = 0;
};

/// ASes 1 to 6 in a full mesh. AS 1 withdraws its prefix at 200 s.
std::string clique_withdrawal(const std::string& more_bgp_keys = "") {
  std::string pairs;
  for (int a = 1; a <= 6; ++a) {
    for (int b = a + 1; b <= 6; ++b) {
      pairs += "    - {peers: [" + std::to_string(a) + ", " + std::to_string(b) + "]}\n";
    }
  }
  return "duration: 600s\n"
         "events: [{at: 200s, withdraw: {as: 1, prefix: 20.0.0.0/24}}]\n"
         "bgp:\n  policy: shortest_path\n  originate: [{as: 1, prefix: 20.0.0.0/24}]\n"
         "  relationships:\n" +
         pairs + more_bgp_keys;
}

constexpr const char* kFailingProvider = R"(
duration: 100s
bgp:
  relationships: [[1, 2, 0], [1, 3, -1], [2, 3, -1], [1, 4, -1]]
  originate: [{as: 3, prefix: 20.0.0.0/24}]
  mrt: [as1]
  show: [{at: 40s, routers: [as1]}, {at: 40s, routers: [as1], format: mrt}, {routers: [as4]}]
flows: [{name: f, type: udp, from: as4, to: as3, interval: 5ms, start: 49s, stop: 52s}]
events: [{at: 50s, link_down: [as1, as3]}]
)";

}  // namespace

TEST_CASE_FIXTURE(User, "routing results: a withdrawal in a clique takes longer with the MRAI") {
  write("s.yaml", clique_withdrawal());
  const auto convergence_s = [&](const std::string& mrai) {
    CHECK(succeeds({"run", "s.yaml", "--mode", "sequential", "--set", "bgp.mrai=" + mrai, "--out",
                    "out", "--quiet"})
              .err.empty());
    const Row row = table("out/convergence.csv").at(1);
    CHECK(row.at("verdict") == "settled");
    CHECK(std::stoi(row.at("route_changes")) > 2 * 6);
    CHECK(table("out/routes.csv").empty());
    return std::stod(row.at("convergence_s"));
  };
  CHECK(convergence_s("0s") < 1);
  const double with_usual_mrai = convergence_s("30s");
  CHECK(with_usual_mrai > 20);
  CHECK(with_usual_mrai / convergence_s("3s") == doctest::Approx(10).epsilon(0.2));

  const Outcome cut_off =
      succeeds({"run", "s.yaml", "--mode", "sequential", "--duration", "210s", "--out", "out"});
  CHECK(has(cut_off.err, "still busy at the end"));
  CHECK(table("out/convergence.csv").at(1).at("verdict") == "interrupted");
}

TEST_CASE_FIXTURE(User, "routing results: a fast beacon is no dispute, with damping or without") {
  write("s.yaml", clique_withdrawal(
                      "  mrai: 1s\n  beacons: [{as: 2, prefix: 30.0.0.0/24, up: 2s, down: 2s}]\n"));
  for (const std::string damping : {"false", "true"}) {
    CHECK(succeeds({"run", "s.yaml", "--mode", "sequential", "--duration", "220s", "--set",
                    "bgp.damping=" + damping, "--out", "out", "--quiet"})
              .err.empty());
    CHECK(has(read("out/convergence.csv"), "interrupted"));
    CHECK_FALSE(has(read("out/convergence.csv"), "oscillating"));
  }
}

TEST_CASE_FIXTURE(RouterOwner, "routing results: BAD GADGET is a dispute with any MRAI") {
  build_bad_gadget();
  for (const auto& [mrai, duration] : {std::pair("0s", "3s"), {"1s", "30s"}, {"30s", "600s"}}) {
    CHECK(has(run(duration, std::string("  mrai: ") + mrai),
              "policy dispute over 20.0.0.0/24: r1, r2 and r3"));
    const Row row = table("out/convergence.csv").at(0);
    CHECK(row.at("verdict") == "oscillating");
    CHECK(row.at("disputes") == "20.0.0.0/24: r1 r2 r3");
    CHECK(row.at("convergence_s").empty());
  }
  run("60s", "  mrai: 1s\nevents: [{at: 30s, link_down: [r1, r2]}]");
  CHECK(table("out/convergence.csv").at(0).at("verdict") == "oscillating");
  CHECK(table("out/convergence.csv").at(1).at("verdict") == "settled");
}

TEST_CASE_FIXTURE(RouterOwner, "routing results: two reflectors oscillate over MED") {
  const std::string inside = "router ospf\n network 10.0.0.0/16 area 0\n";
  for (int router = 1; router <= 5; ++router) {
    add_router(router, 1, "bgp deterministic-med\n", inside);
  }
  add_router(6, 6, kOriginate, "route-map FAR permit 10\n set metric 1\n");
  add_router(7, 7, kOriginate);
  connect({1}, {2});
  connect({1, "route-reflector-client"}, {3});
  connect({1, "route-reflector-client"}, {4});
  connect({2, "route-reflector-client"}, {5});
  connect({3}, {7}, 5);
  connect({4}, {6, "route-map FAR out"}, 4);
  connect({5}, {6}, 12);
  CHECK(has(run("3s", "  mrai: 0s"), "policy dispute over 20.0.0.0/24: r1 and r2 "));
}

TEST_CASE_FIXTURE(RouterOwner, "routing results: a session with a wrong AS is named") {
  // Without capabilities, an OPEN has no room for this AS number.
  add_router(1, 1);
  add_router(2, 70000);
  connect({1}, {2, "dont-capability-negotiate"});
  CHECK(has(run("600s", ""), "r1 has no session with r2 because of a wrong AS"));
  const std::vector<Row> sessions = table("out/sessions.csv");
  REQUIRE(sessions.size() == 1);
  CHECK(sessions[0].at("change") == "failed");
  CHECK(sessions[0].at("cause") == "wrong_as");
}

TEST_CASE_FIXTURE(User, "routing results: tables, views and dumps tell of a failed link") {
  write("s.yaml", kFailingProvider);
  CHECK(has(succeeds({"run", "s.yaml", "--mode", "sequential", "--out", "out"}).err,
            "BGP: sessions up 3, resets 1"));
  std::map<std::string, std::string> paths;
  for (const Row& route : table("out/routes.csv")) {
    paths[route.at("router")] = route.at("as_path");
  }
  CHECK(paths == Row{{"as1", "2 3"}, {"as2", "3"}, {"as3", ""}, {"as4", "1 2 3"}});
  const Row flow = table("out/flows.csv").at(0);
  CHECK(std::stoi(flow.at("lost_link_down")) > 0);
  CHECK(std::stoi(flow.at("lost_packets")) == std::stoi(flow.at("lost_link_down")) +
                                                  std::stoi(flow.at("lost_no_route")) +
                                                  std::stoi(flow.at("lost_ttl")));
  CHECK(table("out/sessions.csv").back().at("cause") == "link_down");

  CHECK(has(read("out/views/as4@end.txt"), " 1 2 3 i\n"));
  const std::string view = read("out/views/as1@40s.txt");
  CHECK(has(view, " 300      0 3 i\n"));
  CHECK(has(view, " 200      0 2 3 i\n"));
  if (const auto text = bgpdump(path() / "out/mrt/tables/as1@40s.mrt")) {
    CHECK(has(*text, "|2|20.0.0.0/24|2 3|IGP|"));
    CHECK(std::ranges::count(*text, '\n') == 2);
  }
  if (const auto text = bgpdump(path() / "out/mrt/updates/as1.mrt")) {
    const auto is_of_as1 = [](const Row& row) { return row.at("router") == "as1"; };
    CHECK(std::ranges::count(*text, '\n') ==
          std::ranges::count_if(table("out/updates.csv"), is_of_as1) +
              std::ranges::count_if(table("out/sessions.csv"), is_of_as1));
    CHECK(has(*text, "BGP4MP_ET|50.010000|STATE|"));
  }
}

TEST_CASE_FIXTURE(User, "routing results: an exact mode gives the same files, as compare says") {
  write("s.yaml", kFailingProvider);
  const Outcome outcome =
      succeeds({"compare", "s.yaml", "--mode", "conservative", "--domains", "2", "--out", "out"});
  CHECK(has(outcome.out, "Best routes: 0 of 4 differ"));
  for (const std::string name :
       {"routes.csv", "convergence.csv", "updates.csv", "sessions.csv", "views/as1@40s.txt",
        "mrt/tables/as1@40s.mrt", "mrt/updates/as1.mrt"}) {
    CHECK(read("out/trial/" + name) == read("out/baseline/" + name));
  }
  const auto comparison = json("out/compare.json");
  CHECK(comparison["lost_packets"]["link_down"]["baseline"] > 0);
  CHECK(comparison["lost_packets"]["link_down"]["error"] == 0);
  const auto failure = comparison["bgp"]["convergence"][1];
  CHECK(failure["baseline"]["convergence_s"] > 0);
  CHECK(failure["trial"] == failure["baseline"]);

  std::string routes = read("out/trial/routes.csv");
  routes.replace(routes.find(",2 3,"), 5, ",3,");
  write("out/trial/routes.csv", routes.substr(0, routes.find("\nas4")));
  CHECK(has(succeeds({"compare", "out/baseline", "out/trial"}).out, "2 of 4 differ"));
  write("out/trial/routes.csv", routes.replace(routes.find("as1"), 3, "as9"));
  is_refused({"compare", "out/baseline", "out/trial"}, "routes.csv:2: the scenario has no router");

  for (const std::string change : {"bgp.mrai=5s", "events.0.at=51s"}) {
    succeeds({"run", "s.yaml", "--mode", "sequential", "--set", change, "--out", "other"});
    is_refused({"compare", "out/baseline", "other"}, "the scenarios differ");
  }
}

}  // namespace fedsim::testing
