// Packets that follow tables, in every mode.

#include <doctest/doctest.h>
#include <fmt/core.h>

#include <cmath>

#include "common/random/random_stream.hpp"
#include "tests/commands/routing_user.hpp"

namespace fedsim::testing {
namespace {

/// A packet a millisecond from a to b, directly or around by c.
constexpr std::string_view kFailingTriangle = R"(
duration: 4s
igp: {detection: 10ms, flooding: 1ms, spf: 50ms}
defaults: {link: {rate: 1Gbps, delay: 5ms}}
nodes: [{name: a, domain: A}, {name: b, domain: B}, {name: c, domain: C}]
links: [{between: [a, b]}, {between: [a, c]}, {between: [c, b]}]
flows: [{name: f, type: udp, from: a, to: b, payload: 100, interval: 1ms, start: 0.5ms, stop: 3s}]
)";

/// Two ASes that share one slow link with a flow.
constexpr std::string_view kSessionBesideTraffic = R"(
duration: 60s
nodes: [{name: a, as: 1}, {name: b, as: 2}]
links: [{between: [a, b], rate: 1Mbps, delay: 5ms, queue: 10}]
bgp: {policy: shortest_path, keepalive: 1s, hold: 3s}
flows:
  - {name: f, type: udp, from: a, to: b, payload: 1000, interval: 50ms, arrivals: poisson, start: 10s}
)";

/// ASes in a ring with chords, on which links and a router fail.
std::string random_ases(std::uint64_t seed, bool has_bgp, std::string_view link_keys = "") {
  constexpr std::uint64_t kAses = 8;
  RandomStream draws(seed, 0, Purpose::kTest);
  std::string text = fmt::format("duration: 40s\nseed: {}\nnodes:\n", seed);
  for (std::uint64_t as = 0; as < kAses; ++as) {
    text += fmt::format("  - {{name: r{}, as: {}}}\n", as, as + 1);
  }
  text += "links:\n";
  for (std::uint64_t as = 0; as < kAses + 3; ++as) {
    text += fmt::format("  - {{between: [r{}, r{}], rate: 100Mbps, delay: {}us{}}}\n", as % kAses,
                        (as + (as < kAses ? 1 : 3)) % kAses, 1000 + draws.below(20000), link_keys);
  }
  const std::uint64_t first = draws.below(kAses);
  const std::uint64_t second = (first + 2 + draws.below(4)) % kAses;
  text += fmt::format(
      "events:\n"
      "  - {{at: 12s, link_down: [r{0}, r{1}]}}\n"
      "  - {{at: 17.3s, router_down: r{2}}}\n"
      "  - {{at: 22s, link_up: [r{0}, r{1}]}}\n"
      "  - {{at: 27s, router_up: r{2}}}\n",
      first, (first + 1) % kAses, second);
  if (has_bgp) {
    text += "bgp:\n  policy: shortest_path\n  mrai: 1s\n  originate:\n";
    for (std::uint64_t as = 1; as <= kAses; ++as) {
      text += fmt::format("    - {{as: {0}, prefix: 10.{0}.0.0/16}}\n", as);
    }
  }
  return text;
}

std::string flows_across(std::string_view keys) {
  std::string text = "flows:\n";
  for (int from = 0; from < 8; ++from) {
    for (const int step : {1, 3}) {
      text +=
          fmt::format("  - {{name: f{0}-{1}, from: r{0}, to: r{1}, start: 8s, stop: 38s, {2}}}\n",
                      from, (from + step) % 8, keys);
    }
  }
  return text;
}

}  // namespace

TEST_CASE_FIXTURE(RoutingUser,
                  "a failed link loses what is on it and what comes until the new table") {
  write("s.yaml", std::string(kFailingTriangle) + "events: [{at: 1s, link_down: [a, b]}]\n");
  for (const std::string mode : {"sequential", "conservative", "federated"}) {
    CAPTURE(mode);
    run_in(mode);
    const Row flow = table(mode + "/flows.csv").at(0);
    CHECK(flow.at("lost_link_down") == "65");  // 5 ms of delay, 10 to notice and 50 to search.
    CHECK(flow.at("lost_packets") == "65");
    CHECK(flow.at("received_packets") == "2935");
    CHECK(std::stod(flow.at("mean_delay_s")) ==
          doctest::Approx((995 * 0.005 + 1940 * 0.010) / 2935).epsilon(1e-3));
  }
}

TEST_CASE_FIXTURE(RoutingUser, "a node that is cut off is a black hole") {
  write("s.yaml", std::string(kFailingTriangle) +
                      "events: [{at: 0.5s, link_down: [a, c]}, {at: 1s, link_down: [a, b]}]\n");
  for (const std::string mode : {"sequential", "conservative", "federated"}) {
    CAPTURE(mode);
    run_in(mode);
    const Row flow = table(mode + "/flows.csv").at(0);
    CHECK(flow.at("lost_link_down") == "65");
    CHECK(flow.at("lost_no_route") == "1940");
    CHECK(flow.at("received_packets") == "995");
  }
}

TEST_CASE_FIXTURE(RoutingUser, "a loop between an old and a new table ends packets by their TTL") {
  // b sends back to a, which hears of the failure 200 ms later.
  write("s.yaml", R"(
duration: 3s
igp: {detection: 10ms, flooding: 200ms, spf: 50ms}
defaults: {link: {rate: 1Gbps, delay: 0.1ms}}
nodes: [{name: a, domain: A}, {name: b, domain: B}, {name: c, domain: C}]
links: [{between: [a, b]}, {between: [b, c]}, {between: [a, c], weight: 10}]
flows: [{name: f, type: udp, from: a, to: c, payload: 100, interval: 1ms, stop: 2s}]
events: [{at: 1s, link_down: [b, c]}]
)");
  for (const std::string mode : {"sequential", "conservative", "federated"}) {
    CAPTURE(mode);
    run_in(mode);
    // Those of the last 64 hops of 0.1 ms get out.
    CHECK(std::abs(total(mode + "/flows.csv", "lost_ttl") - (200 - 6.4)) <= 1);
    CHECK(total(mode + "/flows.csv", "received_packets") +
              total(mode + "/flows.csv", "lost_packets") ==
          2000);
  }
}

TEST_CASE_FIXTURE(RoutingUser, "tables that never change give the results of fixed paths") {
  write("s.yaml", R"(
duration: 5s
defaults: {link: {rate: 10Mbps, delay: 1.37ms, queue: 30}}
nodes: [{name: a}, {name: b}, {name: c}, {name: d}]
links:
  - {between: [a, b], rate: 33Mbps, loss: 0.01}
  - {between: [b, c], discipline: codel}
  - {between: [c, d], rate: 7Mbps, discipline: red}
flows:
  - {name: t, type: tcp, from: a, to: d}
  - {name: u, type: udp, from: b, to: d, payload: 700, interval: 3ms, arrivals: poisson}
)");
  run_in("sequential");
  write("s.yaml", read("s.yaml") + "igp: {spf: 1ms}\n");
  run_in("conservative", {"--domains", "3"});
  CHECK(total("sequential/flows.csv", "lost_packets") > 0);
  check_same("conservative", {"flows.csv", "links.csv"});
}

TEST_CASE_FIXTURE(RoutingUser, "with BGP and traffic, conservative gives the sequential bytes") {
  for (const std::uint64_t seed : {1, 2}) {
    CAPTURE(seed);
    write("s.yaml", random_ases(seed, true, ", loss: 0.02, queue: 5") +
                        flows_across(seed == 1 ? "type: tcp, window: 8KB"
                                               : "type: udp, interval: 20ms, arrivals: poisson"));
    run_in("sequential", {"--series", "3s"});
    run_in("conservative", {"--series", "3s"});
    CHECK(total("sequential/flows.csv", "lost_no_route") > 0);
    check_same("conservative", {"flows.csv", "links.csv", "link_series.csv", "routes.csv",
                                "updates.csv", "sessions.csv", "convergence.csv"});
  }
}

TEST_CASE_FIXTURE(RoutingUser, "federated routers do what sequential ones do, at the same times") {
  for (const std::uint64_t seed : {1, 2, 3}) {
    CAPTURE(seed);
    write("s.yaml", random_ases(seed, true, seed == 3 ? ", loss: 0.05" : ""));
    const Words options{"--interval", seed == 1 ? "200ms" : "5s", "--series", "3s"};
    run_in("sequential", options);
    run_in("federated", options);
    CHECK(table("sequential/routes.csv").size() == 64);
    check_same("federated", {"links.csv", "link_series.csv", "routes.csv", "updates.csv",
                             "sessions.csv", "convergence.csv"});
  }
}

TEST_CASE_FIXTURE(RoutingUser, "federated flows lose what sequential ones do when links fail") {
  for (const std::uint64_t seed : {1, 2, 3, 4}) {
    CAPTURE(seed);
    write("s.yaml", random_ases(seed, seed > 1) +
                        flows_across("type: udp, interval: 10ms, arrivals: poisson"));
    run_in("sequential");
    run_in("federated");
    const std::vector<Row> exact = table("sequential/flows.csv");
    const std::vector<Row> flows = table("federated/flows.csv");
    CHECK(total("sequential/flows.csv", "lost_packets") > 100);
    for (std::size_t at = 0; at < flows.size(); ++at) {
      CAPTURE(at);
      const auto count = [](const Row& row, const char* name) { return std::stod(row.at(name)); };
      for (const char* column : {"lost_packets", "lost_no_route", "lost_ttl", "lost_link_down"}) {
        CAPTURE(std::string(column));
        CHECK(std::abs(count(flows[at], column) - count(exact[at], column)) <=
              1 + 0.01 * count(exact[at], column));
      }
      CHECK(count(flows[at], "sent_packets") ==
            count(flows[at], "received_packets") + count(flows[at], "lost_packets"));
    }
  }
}

TEST_CASE_FIXTURE(RoutingUser, "federated TCP follows its routes") {
  write("s.yaml", random_ases(5, true) + flows_across("type: tcp, window: 8KB"));
  run_in("sequential");
  run_in("federated");
  CHECK(total("federated/flows.csv", "received_bytes") ==
        doctest::Approx(total("sequential/flows.csv", "received_bytes")).epsilon(0.05));
}

TEST_CASE_FIXTURE(RoutingUser, "congestion can end a session, and light traffic does not") {
  write("s.yaml", std::string(kSessionBesideTraffic));
  for (const std::string mode : {"sequential", "federated"}) {
    CAPTURE(mode);
    run_in(mode);
    CHECK(total(mode + "/convergence.csv", "session_resets") == 0);
    run_in(mode, {"--set", "flows.f.interval=1ms"});
    CHECK(has(read(mode + "/sessions.csv"), "hold"));
  }
}

TEST_CASE_FIXTURE(RoutingUser, "idle sessions send nothing, unless every keepalive is asked for") {
  write("s.yaml", R"(
nodes: [{name: a, as: 1}, {name: b, as: 2}]
links: [{between: [a, b]}]
bgp: {policy: shortest_path, keepalive: 10s, hold: 30s, originate: [{as: 1, prefix: 10.0.0.0/8}]}
)");
  const auto packets = [this](const Words& options) {
    run_in("sequential", options);
    return total("sequential/links.csv", "sent_packets");
  };
  const double at_rest = packets({"--duration", "100s"});
  const std::string updates = read("sequential/updates.csv");
  CHECK(packets({"--duration", "3600s"}) == at_rest);
  // Two keepalives and one or two ACKs, every 7.5 to 10 s.
  const double more = packets({"--duration", "3600s", "--set", "bgp.keepalives=all"}) - at_rest;
  CHECK(more >= 3 * 359);
  CHECK(more <= 4 * 480);
  CHECK(read("sequential/updates.csv") == updates);
}

TEST_CASE_FIXTURE(RoutingUser, "routers cannot be repartitioned") {
  write("s.yaml", std::string(kFailingTriangle));
  is_refused({"run", "s.yaml", "--mode", "conservative", "--repartition-every", "1s", "--out", "o"},
             "cannot move routers");
}

TEST_CASE_FIXTURE(User, "a flood from behind a long border ends a session at the same time") {
  write("s.yaml", R"(
duration: 100s
nodes: [{name: a, domain: x, as: 1}, {name: b, domain: x, as: 2}, {name: far, domain: y}]
links:
  - {between: [far, a], delay: 10s, rate: 100Mbps}
  - {between: [a, b], delay: 1ms, rate: 100kbps, queue: 2}
flows:
  - {name: early, type: udp, from: far, to: b, payload: 20, interval: 20ms, start: 1s, stop: 15s}
  - {name: flood, type: udp, from: far, to: b, payload: 20, interval: 173us, start: 40s, stop: 44s}
bgp:
  relationships: [{provider: 1, customer: 2}]
  originate: [{as: 1, prefix: 20.0.0.0/16}, {as: 2, prefix: 20.1.0.0/16}]
  hold: 3s
  mrai: 0s
)");
  for (const std::string mode : {"sequential", "conservative"}) {
    succeeds({"run", "s.yaml", "--mode", mode, "--out", mode});
  }
  CHECK(read("conservative/flows.csv") == read("sequential/flows.csv"));
  CHECK(std::stoi(table("sequential/flows.csv").at(1).at("lost_no_route")) > 0);
}

}  // namespace fedsim::testing
