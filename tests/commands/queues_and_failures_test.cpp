// Packets that wait in a queue while a link fails.

#include <cmath>

#include "tests/commands/routing_user.hpp"

namespace fedsim::testing {
namespace {

/// The queue at s is full when a, one node further, turns from b to c.
std::string queue_before_detour(std::string_view flow, std::string_view routing, double failure_s) {
  return fmt::format(R"(
duration: 16s
defaults: {{link: {{rate: 100Mbps, delay: 5ms}}}}
nodes: [{{name: s, as: 1}}, {{name: a, as: 2}}, {{name: b, as: 3}}, {{name: c, as: 4}}]
links:
  - {{between: [s, a], rate: 10Mbps, queue: 500}}
  - {{between: [a, b]}}
  - {{between: [a, c]}}
  - {{between: [c, b]}}
flows: [{{name: f, from: s, to: b, start: 3s, stop: 14s, {}}}]
events: [{{at: {}s, link_down: [a, b]}}]
{}
)",
                     flow, failure_s, routing);
}

}  // namespace

TEST_CASE_FIXTURE(RoutingUser,
                  "federated packets that have waited take the route of their arrival") {
  const std::string udp = "type: udp, payload: 1000, rate: 11Mbps, arrivals: poisson";
  const std::string tcp = "type: tcp, window: 400KB";
  const std::string bgp = "bgp: {policy: shortest_path, mrai: 0s}";
  for (const double failure_s : {10.0, 10.37}) {
    for (const auto& [flow, routing] : {std::pair{udp, std::string()}, {tcp, ""}, {udp, bgp}}) {
      CAPTURE(failure_s);
      const std::string scenario = queue_before_detour(flow, routing, failure_s);
      CAPTURE(scenario);
      write("s.yaml", scenario);
      run_in("sequential");
      const double lost = total("sequential/flows.csv", "lost_link_down");
      CHECK(lost > 10);
      for (const std::string shadow : {"auto", "off"}) {
        CAPTURE(shadow);
        run_in("federated", {"--shadow", shadow, "--interval", "1s"});
        CHECK(std::abs(total("federated/flows.csv", "lost_link_down") - lost) <= 1 + 0.05 * lost);
        CHECK(total("federated/flows.csv", "sent_packets") ==
              total("federated/flows.csv", "received_packets") +
                  total("federated/flows.csv", "lost_packets"));
      }
    }
  }
}

TEST_CASE_FIXTURE(RoutingUser, "a link comes back with an empty queue") {
  // A packet takes 10 ms. The burst would last until 5 s, and the link is out from 1.005 to 2 s.
  write("s.yaml", R"(
duration: 6s
igp: {detection: 10s}
nodes: [{name: a, domain: A}, {name: b, domain: B}]
links: [{between: [a, b], rate: 800kbps, delay: 1ms, codel: {target: 60s}, discipline: droptail}]
flows:
  - {name: burst, type: udp, from: a, to: b, payload: 972, interval: 1ms, stop: 0.5s}
  - {name: late, type: udp, from: a, to: b, payload: 972, interval: 100ms, start: 2.5s, stop: 3s}
events: [{at: 1.005s, link_down: [a, b]}, {at: 2s, link_up: [a, b]}]
)");
  for (const std::string mode : {"sequential", "conservative", "federated"}) {
    for (const std::string discipline : {"droptail", "codel"}) {
      CAPTURE(mode);
      CAPTURE(discipline);
      run_in(mode, {"--set", "links.0.discipline=" + discipline});
      const std::vector<Row> flows = table(mode + "/flows.csv");
      CHECK(flows.at(0).at("received_packets") == "100");
      CHECK(flows.at(0).at("lost_link_down") == "400");
      CHECK(std::stod(flows.at(1).at("mean_delay_s")) == doctest::Approx(0.011));
      const Row link = table(mode + "/links.csv").at(0);
      CHECK(link.at("sent_packets") == "106");
      CHECK(std::stod(link.at("utilization")) == doctest::Approx((1.005 + 0.05) / 6));
    }
  }
}

}  // namespace fedsim::testing
