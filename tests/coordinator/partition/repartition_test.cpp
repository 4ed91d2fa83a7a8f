#include "coordinator/partition/repartition.hpp"

#include <doctest/doctest.h>

#include <algorithm>

#include "tests/support/network_builder.hpp"

namespace fedsim::testing {
namespace {

TEST_CASE("repartitioning follows the load, and moves only the difference") {
  constexpr std::size_t kNodes = 200;
  Scenario scenario = unlinked_nodes(kNodes);
  for (std::size_t node = 1; node < kNodes; ++node) {
    link_nodes(scenario, node - 1, node);
  }
  // Either way round, so that no order of METIS's parts can match by luck.
  for (const std::uint32_t left : {0U, 1U}) {
    Partition current{std::vector(kNodes, DomainId{1 - left}), {"a", "b"}};
    std::fill_n(current.domain_of_node.begin(), kNodes / 2, DomainId{left});
    std::vector<std::uint64_t> packets(scenario.arc_count(), 0);
    CHECK(repartition(scenario, current, packets, 1us).domain_of_node == current.domain_of_node);
    std::ranges::fill(packets, 100);
    std::fill_n(packets.begin(), kNodes, 110);
    CHECK(repartition(scenario, current, packets, 1us).domain_of_node == current.domain_of_node);

    // With four times the load on the left half, the middle of the load is at 5/8 of that half.
    std::fill_n(packets.begin(), kNodes, 400);
    const Partition next = repartition(scenario, current, packets, 1us);
    CHECK(next.names == current.names);
    CHECK(std::ranges::count(next.domain_of_node, DomainId{left}) ==
          doctest::Approx(62.5).epsilon(0.05));
    CHECK(std::equal(next.domain_of_node.begin() + kNodes / 2, next.domain_of_node.end(),
                     current.domain_of_node.begin() + kNodes / 2));
  }
}

TEST_CASE("repartitioning heeds machine weights and whole ASes") {
  Scenario scenario = unlinked_nodes(100);
  for (std::uint32_t node = 0; node < 100; ++node) {
    scenario.nodes[node].as_number = 1 + node / 10;
    link_nodes(scenario, node, (node + 1) % 100);
  }
  Partition current{std::vector(100, DomainId{0}), {"slow", "fast"}, {28, 72}, true};
  current.domain_of_node[0] = DomainId{1};
  const std::vector<std::uint64_t> packets(scenario.arc_count(), 100);
  const Partition next = repartition(scenario, current, packets, 1us);
  CHECK(std::ranges::count(next.domain_of_node, DomainId{0}) == 30);
}

}  // namespace
}  // namespace fedsim::testing
