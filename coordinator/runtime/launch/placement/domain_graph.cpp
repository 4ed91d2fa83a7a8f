#include "coordinator/runtime/launch/placement/domain_graph.hpp"

#include "coordinator/partition/load/load_estimates.hpp"

namespace fedsim {
namespace {

/// What a node or a link counts for besides its traffic: it takes memory, and routers talk.
constexpr double kIdlePackets = 10;

}  // namespace

WorkGraph make_domain_graph(const Scenario& scenario, const Routes& routes,
                            const Partition& partition, const std::filesystem::path& profile) {
  std::vector<ByPeriod> work(partition.domain_count());
  std::vector<double> packets(scenario.links.size());
  const auto work_at = [&](NodeId node) -> double& {
    return work[index(partition.domain_of(node))].amounts[0];
  };
  const bool has_paths = routes.path_starts.size() == 2 * scenario.flows.size() + 1;
  if (!scenario.flows.empty() && has_paths) {
    LoadEstimates estimates(scenario, routes, profile);
    const NetworkLoad load = profile.empty() ? estimates.forecast().load() : estimates.measured();
    packets = load.link_packets();
    const std::vector<ByPeriod> by_node = node_work(scenario, load);
    for (std::size_t node = 0; node < by_node.size(); ++node) {
      work_at(id_at<NodeId>(node)) += by_node[node].total();
    }
  }

  for (std::size_t node = 0; node < scenario.nodes.size(); ++node) {
    work_at(id_at<NodeId>(node)) += kIdlePackets;
  }
  std::vector<WorkGraph::Join> joins;
  for (std::size_t at = 0; at < scenario.links.size(); ++at) {
    const LinkSpec& link = scenario.links[at];
    work_at(link.a) += kIdlePackets;
    work_at(link.b) += kIdlePackets;
    joins.push_back({index(partition.domain_of(link.a)), index(partition.domain_of(link.b)),
                     packets[at] + kIdlePackets});
  }
  return {std::move(work), joins};
}

}  // namespace fedsim
