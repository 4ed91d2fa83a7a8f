#include "coordinator/runtime/launch/placement/placement.hpp"

#include <doctest/doctest.h>

#include <numeric>
#include <set>

#include "coordinator/runtime/launch/placement/domain_graph.hpp"
#include "tests/coordinator/modes/mode_runs.hpp"

namespace fedsim::testing {
namespace {

/// The host of each domain, as one letter.
std::string hosts_of_domains(const WorkGraph& graph, const std::vector<HostOffer>& offers) {
  const Placement placement = place_domains(graph.size(), &graph, offers, graph.size());
  std::string hosts;
  for (const std::uint32_t worker : placement.worker_of_domain) {
    hosts += placement.site_of(worker).host.name;
  }
  return hosts;
}

WorkGraph graph_of_nodes(const Scenario& scenario) {
  std::vector<std::size_t> own(scenario.nodes.size());
  std::iota(own.begin(), own.end(), 0);
  return make_domain_graph(scenario, compute_routes(scenario), partition_by_node(own), {});
}

}  // namespace

TEST_CASE("domains that talk much share a host") {
  Scenario ring = unlinked_nodes(4);
  for (std::size_t node = 0; node < 4; ++node) {
    link_nodes(ring, node, (node + 1) % 4);
  }
  send_between(ring, 1, 2);
  send_between(ring, 3, 0);
  for (const unsigned slots : {1, 2}) {
    const std::string hosts = hosts_of_domains(graph_of_nodes(ring), {{"a", slots}, {"b", slots}});
    CHECK((hosts == "abba" || hosts == "baab"));
  }
}

TEST_CASE("without traffic, domains with many links between them share a host") {
  Scenario triangles = unlinked_nodes(6);
  for (std::size_t node = 0; node < 6; ++node) {
    link_nodes(triangles, node, (node + 2) % 6);
  }
  link_nodes(triangles, 0, 1);
  const std::string hosts = hosts_of_domains(graph_of_nodes(triangles), {{"a"}, {"b"}});
  CHECK((hosts == "ababab" || hosts == "bababa"));
}

TEST_CASE("a faster host gets more domains, or the heavier ones") {
  const WorkGraph even(std::vector<ByPeriod>(40, {{1}}), {});
  CHECK(std::ranges::count(hosts_of_domains(even, {{"s", 2, 1}, {"f", 2, 3}}), 'f') == 30);
  CHECK(hosts_of_domains(WorkGraph({{{1}}, {{9}}}, {}), {{"s", 2, 1}, {"f", 2, 3}}) == "ff");
  const WorkGraph uneven({{{1}}, {{9}}, {{1}}, {{8}}, {{1}}}, {});
  CHECK(hosts_of_domains(uneven, {{"s", 3, 1}, {"f", 2, 3}}) == "sfsfs");
}

TEST_CASE("a placement gives every worker a domain, and no host more workers than slots") {
  for (std::uint64_t seed = 0; seed < 200; ++seed) {
    CAPTURE(seed);
    RandomStream random(seed, 0, Purpose::kTest);
    const auto any = [&](std::uint64_t bound) {
      return static_cast<unsigned>(random.below(bound));
    };
    std::vector<ByPeriod> work(1 + any(40));
    std::vector<WorkGraph::Join> joins(any(80));
    for (ByPeriod& each : work) {
      each.amounts[0] = one_of(random, {1.0, 3.0, 1e6});
    }
    for (WorkGraph::Join& join : joins) {
      join = {any(work.size()), any(work.size()), one_of(random, {1.0, 1e9})};
    }
    std::vector<HostOffer> offers(1 + any(6));
    std::size_t slots = 0;
    for (HostOffer& offer : offers) {
      offer = {"", 1 + any(8), one_of(random, {0.001, 1.0, 1.0, 2.0, 1000.0})};
      slots += offer.slots;
    }
    const WorkGraph graph(work, joins);
    const std::size_t most = 1 + any(50);

    const Placement placement =
        place_domains(work.size(), seed % 8 == 0 ? nullptr : &graph, offers, most);
    REQUIRE(placement.worker_count() == std::min({work.size(), slots, most}));
    const std::set used(placement.worker_of_domain.begin(), placement.worker_of_domain.end());
    CHECK(used.size() == placement.worker_count());
    CHECK(*used.rbegin() == placement.worker_count() - 1);
    for (const Placement::Site& site : placement.sites) {
      CHECK(site.workers.count <= offers[site.offer].slots);
    }
  }
}

}  // namespace fedsim::testing
