#include "coordinator/partition/make_partition.hpp"

#include <doctest/doctest.h>

#include <algorithm>
#include <csignal>
#include <numeric>
#include <set>
#include <tuple>

#include "common/errors/errors.hpp"
#include "coordinator/partition/partition_quality.hpp"
#include "tests/support/network_builder.hpp"

namespace fedsim::testing {
namespace {

Scenario line_of_nodes(std::size_t count) {
  Scenario scenario = unlinked_nodes(count);
  scenario.duration = 100s;
  for (std::size_t node = 1; node < count; ++node) {
    link_nodes(scenario, node - 1, node);
  }
  return scenario;
}

Partition cut_scenario(const Scenario& scenario, const PartitionRequest& request) {
  return make_partition(scenario, compute_routes(scenario), request);
}

PartitionQuality quality_of_cut(const Scenario& scenario, const PartitionRequest& request) {
  return assess_partition(scenario, compute_routes(scenario), cut_scenario(scenario, request),
                          request);
}

bool share_domain(const Partition& partition, std::size_t a, std::size_t b) {
  return partition.domain_of_node[a] == partition.domain_of_node[b];
}

/// Has loops, parallel and zero-delay links, rates and loads far apart, and isolated nodes.
Scenario awkward_network(RandomStream& random) {
  const std::size_t nodes = 2 + random.below(random.below(4) == 0 ? 300 : 20);
  Scenario scenario = random_connected_network(nodes, random.below(nodes), random);
  scenario.duration = 20ms;
  for (LinkSpec& link : scenario.links) {
    link.properties.delay = std::array<Time, 5>{0s, 1ns, 50us, 1ms, 9ms}[random.below(5)];
    link.properties.rate = BitRate(std::array{1e4, 1e7, 1e13}[random.below(3)]);
  }
  send_at_random(scenario, random.below(8), random);
  for (FlowSpec& flow : scenario.flows) {
    flow.traffic.start = 1ms * random.below(25);
    flow.traffic.stop = flow.traffic.start + 5ms;
    flow.traffic.interval = 20us * (1 + random.below(100));
  }
  scenario.nodes.resize(nodes + random.below(3));
  return scenario;
}

/// The pieces that remain if only zero-delay links are kept, counted by relabelling.
std::size_t zero_delay_pieces(const Scenario& scenario) {
  std::vector<std::size_t> pieces(scenario.nodes.size());
  std::iota(pieces.begin(), pieces.end(), 0);
  for (const LinkSpec& link : scenario.links) {
    if (link.properties.delay == 0s) {
      std::ranges::replace(pieces, +pieces[index(link.a)], +pieces[index(link.b)]);
    }
  }
  return std::set(pieces.begin(), pieces.end()).size();
}

TEST_CASE("every method fills every domain, repeats itself and spares zero-delay links") {
  for (std::uint64_t seed = 0; seed < 60; ++seed) {
    RandomStream random(seed, 0, Purpose::kTest);
    const Scenario scenario = awkward_network(random);
    const std::size_t most = seed % 2 == 0 ? scenario.nodes.size() : 2 + scenario.nodes.size() / 60;
    PartitionRequest request{.domains = 1 + random.below(most), .federated = seed % 3 == 0};
    while (seed % 5 == 0 && request.machine_weights.size() < request.domains) {
      request.machine_weights.push_back(static_cast<double>(1 + random.below(1000)));
    }
    for (const std::string_view method : kPartitionMethods) {
      CAPTURE(seed);
      CAPTURE(method);
      request.method = method;
      const Partition partition = cut_scenario(scenario, request);
      const std::set used(partition.domain_of_node.begin(), partition.domain_of_node.end());
      REQUIRE(used.size() == request.domains);
      REQUIRE(index(*used.rbegin()) + 1 == partition.domain_count());
      REQUIRE(cut_scenario(scenario, request).domain_of_node == partition.domain_of_node);
      const bool cuts_zero_delay = std::ranges::any_of(scenario.links, [&](const LinkSpec& link) {
        return link.properties.delay == 0s &&
               !share_domain(partition, index(link.a), index(link.b));
      });
      REQUIRE(cuts_zero_delay == (request.domains > zero_delay_pieces(scenario)));
    }
  }
}

TEST_CASE("the sweep gives up a little balance for a long lookahead, unless windows are free") {
  Scenario scenario = line_of_nodes(20);
  for (LinkSpec& link : scenario.links) {
    link.properties.delay = 150us;
  }
  scenario.links[7].properties.delay = 10ms;
  send_between(scenario, 0, 19);
  send_between(scenario, 19, 0);
  for (const char* method : {"htop", "hprof"}) {
    CHECK(quality_of_cut(scenario, {.domains = 2, .method = method}).lookahead == 10ms);
    const auto free = quality_of_cut(scenario, {.domains = 2, .method = method, .sync_cost = 0s});
    CHECK(free.lookahead == 150us);
    CHECK(free.imbalance < 0.02);
  }
}

TEST_CASE("methods that know the traffic balance it, and those that know only links do not") {
  Scenario scenario = line_of_nodes(40);
  send_between(scenario, 0, 9);
  send_between(scenario, 9, 0);
  for (const char* method : {"place", "prof", "hprof", "flow-graph"}) {
    CHECK(quality_of_cut(scenario, {.domains = 2, .method = method}).imbalance < 0.05);
  }
  CHECK(quality_of_cut(scenario, {.domains = 2, .method = "top"}).imbalance > 0.9);
}

TEST_CASE("where load moves, each phase is balanced") {
  Scenario scenario = line_of_nodes(200);
  send_between(scenario, 0, 99).stop = 50s;
  send_between(scenario, 100, 199).start = 50s;
  const PartitionRequest request{.domains = 2, .method = "prof", .sync_cost = 0s};
  CHECK(quality_of_cut(scenario, request).efficiency > 0.9);

  Partition halves{std::vector(200, DomainId{0}), {"early", "late"}};
  std::fill(halves.domain_of_node.begin() + 100, halves.domain_of_node.end(), DomainId{1});
  const auto quality = assess_partition(scenario, compute_routes(scenario), halves, request);
  CHECK(quality.imbalance < 0.01);
  CHECK(quality.efficiency < 0.6);
}

TEST_CASE("faster machines get more of the load") {
  Scenario scenario = line_of_nodes(200);
  send_between(scenario, 0, 199);
  for (const std::string_view method : {"random", "top", "flow-graph", "hprof"}) {
    const auto quality =
        quality_of_cut(scenario, {.method = std::string(method), .machine_weights = {1, 3}});
    CHECK(quality.load_shares[1] == doctest::Approx(0.75).epsilon(0.02));
    CHECK(quality.imbalance < 0.06);
  }
}

TEST_CASE("ASes stay whole on request") {
  Scenario scenario = line_of_nodes(30);
  for (std::uint32_t node = 0; node < 30; ++node) {
    scenario.nodes[node].as_number = 1 + node % 5;
  }
  for (const std::string_view method : kPartitionMethods) {
    const Partition partition = cut_scenario(
        scenario, {.domains = 3, .method = std::string(method), .keep_as_whole = true});
    for (std::size_t node = 5; node < 30; ++node) {
      CHECK(share_domain(partition, node, node % 5));
    }
  }
  CHECK_THROWS_WITH_AS(cut_scenario(scenario, {.domains = 6, .keep_as_whole = true}),
                       doctest::Contains("at most 5 domains"), InputError);
}

TEST_CASE("a federated cut takes short links, and avoids congested flows") {
  // A ring of four, halved either across links 0 and 2 or across links 1 and 3.
  Scenario scenario = line_of_nodes(4);
  link_nodes(scenario, 3, 0);
  for (const std::size_t link : {0, 2}) {
    scenario.links[link].properties.rate = BitRate(0.85e6);
    send_between(scenario, link, link + 1).interval = 10ms;
    scenario.links[link + 1].properties.delay = 1us;
    send_between(scenario, link + 1, (link + 2) % 4).interval = 5ms;
  }
  CHECK(share_domain(cut_scenario(scenario, {.domains = 2, .federated = true}), 0, 1));
  CHECK(share_domain(cut_scenario(scenario, {.domains = 2, .federated = false}), 1, 2));
}

TEST_CASE("k-cluster's domains are connected") {
  const Scenario scenario = line_of_nodes(100);
  CHECK(quality_of_cut(scenario, {.domains = 7, .method = "k-cluster"}).cut_links == 6);
}

TEST_CASE("quality is as defined, on a cut that can be worked out by hand") {
  // n0 makes and sends each packet, n1 and n2 forward it, and n3 consumes it: work 2, 1, 1, 1.
  Scenario scenario = line_of_nodes(4);
  scenario.duration = 10s;
  scenario.links[1].properties.delay = 400us;
  send_between(scenario, 0, 3);
  const Partition halves{{DomainId{0}, DomainId{0}, DomainId{1}, DomainId{1}}, {"a", "b"}};
  const auto quality = assess_partition(scenario, compute_routes(scenario), halves, {});
  CHECK(quality.lookahead == 400us);
  CHECK(quality.cut_links == 1);
  CHECK(quality.cut_traffic == doctest::Approx(1.0 / 3).epsilon(0.005));
  CHECK(quality.imbalance == doctest::Approx(0.5 / 2.5).epsilon(0.005));
  CHECK(quality.efficiency == doctest::Approx(0.75 * 2.5 / 3).epsilon(0.005));
}

TEST_CASE("domains come from labels and AS numbers, and other nodes join the nearest") {
  Scenario scenario = line_of_nodes(6);
  CHECK(cut_scenario(scenario, {}).domain_count() == 1);
  scenario.nodes[0].domain = "west";
  scenario.nodes[0].as_number = 3;
  scenario.nodes[5].as_number = 7;
  const Partition partition = cut_scenario(scenario, {});
  CHECK(partition.names == std::vector<std::string>{"west", "as7"});
  CHECK(share_domain(partition, 0, 2));
  CHECK(share_domain(partition, 3, 5));
  CHECK(cut_scenario(scenario, {.method = "random"}).domain_count() == 2);
}

TEST_CASE("requests that cannot be met are refused with the cause") {
  const auto check_refused = [](const PartitionRequest& request, const char* cause) {
    CHECK_THROWS_WITH_AS(cut_scenario(line_of_nodes(4), request), doctest::Contains(cause),
                         InputError);
  };
  check_refused({.domains = 5}, "more domains than nodes");
  check_refused({.domains = 0}, "at least one domain");
  check_refused({.domains = 2, .method = "flowgraph"}, "did you mean 'flow-graph'?");
  check_refused({.domains = 2, .machine_weights = {1, 2, 3}}, "3 machine weights for 2 domains");
  check_refused({.machine_weights = {1, 0}}, "must be positive");
}

TEST_CASE("partitioning leaves signal handlers as they were") {
  struct sigaction wanted {};
  struct sigaction before {};
  struct sigaction after {};
  wanted.sa_handler = [](int) {};
  sigaction(SIGTERM, &wanted, &before);
  std::ignore = cut_scenario(line_of_nodes(10), {.domains = 2, .method = "top"});
  sigaction(SIGTERM, &before, &after);
  CHECK((after.sa_handler == wanted.sa_handler));
  CHECK((after.sa_flags & SA_RESETHAND) == 0);
}

}  // namespace
}  // namespace fedsim::testing
