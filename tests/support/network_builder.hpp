#pragma once

#include <cstddef>
#include <cstdint>
#include <initializer_list>
#include <memory>
#include <string>
#include <vector>

#include "common/random/random_stream.hpp"
#include "scenarios/model/scenario.hpp"

namespace fedsim::testing {

/// A scenario with the nodes n0, n1, ... and nothing else.
inline Scenario unlinked_nodes(std::size_t count) {
  Scenario scenario;
  for (std::size_t node = 0; node < count; ++node) {
    scenario.nodes.push_back({.name = "n" + std::to_string(node)});
  }
  return scenario;
}

inline LinkSpec& link_nodes(Scenario& scenario, std::size_t a, std::size_t b, Time delay = 1ms) {
  scenario.links.push_back({id_at<NodeId>(a), id_at<NodeId>(b), 1, {.delay = delay}});
  return scenario.links.back();
}

/// Adds a flow named f0, f1, ...: 1000 bytes every 10 ms.
inline Traffic& send_between(Scenario& scenario, std::size_t from, std::size_t to,
                             const FlowProfile& profile) {
  const Traffic traffic{.profile = std::make_shared<FlowProfile>(profile), .bytes = 1000};
  scenario.flows.push_back({"f" + std::to_string(scenario.flows.size()), id_at<NodeId>(from),
                            id_at<NodeId>(to), traffic});
  return scenario.flows.back().traffic;
}

inline Traffic& send_between(Scenario& scenario, std::size_t from, std::size_t to,
                             FlowType type = FlowType::kUdp) {
  return send_between(scenario, from, to, FlowProfile{.type = type});
}

/// Adds a UDP flow whose packets have 1000 bytes with their header: 1 ms each at 8 Mbps.
inline Traffic& send_datagrams(Scenario& scenario, std::size_t from, std::size_t to, Time interval,
                               Arrivals arrivals = Arrivals::kConstant) {
  Traffic& traffic = send_between(scenario, from, to, FlowProfile{.arrivals = arrivals});
  traffic.bytes = 1000 - kUdpHeaderBytes;
  traffic.interval = interval;
  return traffic;
}

/// Adds a TCP flow; without `bytes`, it never ends.
inline Traffic& send_stream(Scenario& scenario, std::size_t from, std::size_t to,
                            const TcpSpec& tcp = {}, std::uint64_t bytes = 0) {
  Traffic& traffic =
      send_between(scenario, from, to, FlowProfile{.type = FlowType::kTcp, .tcp = tcp});
  traffic.bytes = bytes;
  return traffic;
}

/// Nodes in a row. Link i joins the nodes i and i + 1, so arc 2i leads forward.
inline Scenario line_of(const std::vector<LinkProperties>& links, Time duration) {
  Scenario scenario = unlinked_nodes(links.size() + 1);
  scenario.duration = duration;
  for (std::size_t link = 0; link < links.size(); ++link) {
    link_nodes(scenario, link, link + 1).properties = links[link];
  }
  return scenario;
}

template <class Item>
Item one_of(RandomStream& random, std::initializer_list<Item> items) {
  return items.begin()[random.below(items.size())];
}

/// A random tree with `extra_links` more, among which may be parallel links and self-loops.
inline Scenario random_connected_network(std::size_t nodes, std::size_t extra_links,
                                         RandomStream& random) {
  Scenario scenario = unlinked_nodes(nodes);
  for (std::size_t node = 1; node < nodes; ++node) {
    link_nodes(scenario, node, random.below(node));
  }
  for (std::size_t link = 0; link < extra_links; ++link) {
    const std::size_t a = random.below(nodes);
    link_nodes(scenario, a, random.below(nodes));
  }
  return scenario;
}

/// Adds flows between random nodes, UDP and TCP in turn.
inline void send_at_random(Scenario& scenario, std::size_t flows, RandomStream& random) {
  const std::size_t nodes = scenario.nodes.size();
  for (std::size_t flow = 0; flow < flows; ++flow) {
    const std::size_t from = random.below(nodes);
    send_between(scenario, from, (from + 1 + random.below(nodes - 1)) % nodes,
                 flow % 2 == 0 ? FlowType::kUdp : FlowType::kTcp);
  }
}

}  // namespace fedsim::testing
