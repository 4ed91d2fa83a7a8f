// Trees of switches with hosts as leaves: n-ary, or the fat-tree of Al-Fares and others.

#include <fmt/core.h>

#include <algorithm>
#include <memory>
#include <utility>

#include "common/errors/errors.hpp"
#include "scenarios/generate/building.hpp"
#include "scenarios/generate/generator_settings.hpp"
#include "scenarios/generate/kinds.hpp"

namespace fedsim {
namespace {

constexpr std::uint64_t kTreePayloadBytes = 1000;

/// Each subtree of the root is a domain, and the root belongs to the first.
std::vector<NodeId> add_nary_tree(Scenario& scenario, std::size_t arity, std::size_t depth,
                                  const LinkProperties& link) {
  double nodes = 1;
  for (std::size_t level = 0; level < depth; ++level) {
    nodes = 1 + nodes * static_cast<double>(arity);
  }
  check_generated_size(nodes, nodes - 1);
  std::vector<NodeId> parents{append_node(scenario, {.name = "root", .domain = "branch0"})};
  for (std::size_t level = 1; level <= depth; ++level) {
    std::vector<NodeId> children;
    for (std::size_t i = 0; i < parents.size() * arity; ++i) {
      children.push_back(append_node(
          scenario,
          {.name = level == depth ? fmt::format("h{}", i) : fmt::format("s{}_{}", level, i),
           .domain = fmt::format("branch{}", i / parents.size()),
           .is_host = level == depth}));
      append_link(scenario, parents[i / arity], children.back(), link);
    }
    parents = std::move(children);
  }
  return parents;
}

/// The core switches must be the scenario's first nodes.
void add_fat_tree_pod(Scenario& scenario, std::size_t pod, std::size_t half,
                      const LinkProperties& link, std::vector<NodeId>& hosts) {
  const std::string domain = fmt::format("pod{}", pod);
  std::vector<NodeId> aggregation;
  for (std::size_t i = 0; i < half; ++i) {
    aggregation.push_back(append_node(scenario, {fmt::format("agg{}_{}", pod, i), domain}));
    for (std::size_t port = 0; port < half; ++port) {
      append_link(scenario, id_at<NodeId>(i * half + port), aggregation.back(), link);
    }
  }
  for (std::size_t i = 0; i < half; ++i) {
    const NodeId edge = append_node(scenario, {fmt::format("edge{}_{}", pod, i), domain});
    for (const NodeId above : aggregation) {
      append_link(scenario, above, edge, link);
      hosts.push_back(append_node(
          scenario, {.name = fmt::format("h{}", hosts.size()), .domain = domain, .is_host = true}));
      append_link(scenario, edge, hosts.back(), link);
    }
  }
}

/// Each pod is a domain, and the core switches are dealt out among them.
std::vector<NodeId> add_fat_tree(Scenario& scenario, std::size_t ports,
                                 const LinkProperties& link) {
  if (ports % 2 != 0) {
    throw InputError(fmt::format("--arity: a fat-tree needs an even number, not {}", ports));
  }
  const std::size_t half = ports / 2;
  const auto k = static_cast<double>(ports);
  check_generated_size(k * k * (k + 5) / 4, 3 * k * k * k / 4);
  for (std::size_t i = 0; i < half * half; ++i) {
    append_node(scenario, {fmt::format("core{}", i), fmt::format("pod{}", i % ports)});
  }
  std::vector<NodeId> hosts;
  for (std::size_t pod = 0; pod < ports; ++pod) {
    add_fat_tree_pod(scenario, pod, half, link, hosts);
  }
  scenario.multipath = Multipath::kFlowHash;
  return hosts;
}

/// `flow_rate` is a flow's share of the busiest link, were that link full.
Traffic tree_traffic(const GeneratorSettings& settings, double flow_rate) {
  const std::uint64_t bytes = settings.size("bytes", 0, kMaxTransferBytes);
  const double load = settings.fraction("load");
  if (load == 0) {
    throw InputError("--load: must be positive");
  }
  if (settings.choice("transport", {"udp", "tcp"}) == "tcp") {
    return {.profile = std::make_shared<FlowProfile>(FlowProfile{.type = FlowType::kTcp}),
            .bytes = bytes};
  }
  const Time interval =
      from_seconds(8.0 * (kTreePayloadBytes + kUdpHeaderBytes) / (load * flow_rate));
  return {.profile = std::make_shared<FlowProfile>(FlowProfile{.arrivals = Arrivals::kPoisson}),
          .interval = std::min(interval, kMaxTime),
          .bytes = kTreePayloadBytes};
}

/// Every host sends one flow and receives one, and none its own (Sattolo's shuffle).
void add_permutation_flows(Scenario& scenario, const std::vector<NodeId>& hosts, Traffic traffic) {
  RandomStream random = stream_for(GeneratedPart::kTraffic, scenario);
  std::vector<NodeId> receivers = hosts;
  for (std::size_t i = receivers.size() - 1; i > 0; --i) {
    std::swap(receivers[i], receivers[random.below(i)]);
  }
  for (std::size_t i = 0; i < hosts.size(); ++i) {
    traffic.start = random_start(random, std::min<Time>(1ms, scenario.duration));
    scenario.flows.push_back({fmt::format("from_h{}", i), hosts[i], receivers[i], traffic});
  }
}

void build_tree(const GeneratorSettings& settings, Scenario& scenario) {
  const bool fat = settings.choice("shape", {"n-ary", "fat-tree"}) == "fat-tree";
  const std::size_t arity = settings.count("arity", 2);
  const std::size_t depth = settings.count("depth", 1, 20);
  const LinkProperties link{settings.rate("rate"), settings.time("delay")};
  const std::vector<NodeId> hosts =
      fat ? add_fat_tree(scenario, arity, link) : add_nary_tree(scenario, arity, depth, link);
  const std::size_t flows_per_link = fat ? 1 : hosts.size() / arity;
  add_permutation_flows(
      scenario, hosts,
      tree_traffic(settings, link.rate.bits_per_second() / static_cast<double>(flows_per_link)));
}

}  // namespace

Generator tree_generator() {
  return {"tree",
          "an n-ary tree or a fat-tree, where each host sends to another",
          {{"shape", "n-ary", "n-ary or fat-tree"},
           {"arity", "4", "children of a switch; in a fat-tree, its ports"},
           {"depth", "3", "links from the root of an n-ary tree to a host"},
           {"rate", "1Gbps", "rate of every link"},
           {"delay", "10us", "delay of every link"},
           {"transport", "udp", "udp or tcp"},
           {"load", "20%", "UDP load on a link to the root, were all flows to cross it"},
           {"bytes", "1MB", "size of a TCP flow; 0 for no end"}},
          build_tree};
}

}  // namespace fedsim
