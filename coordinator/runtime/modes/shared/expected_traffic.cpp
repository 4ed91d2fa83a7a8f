#include "coordinator/runtime/modes/shared/expected_traffic.hpp"

#include <algorithm>

#include "scenarios/routing/predicted_load.hpp"

namespace fedsim {
namespace {

// The cost of a data packet, in hops, going by profiles of the campus ring.
constexpr double kUdpSourceWork = 2;
constexpr double kTcpLoopWork = 8;
constexpr double kBorderWork = 1;

}  // namespace

ExpectedTraffic::ExpectedTraffic(const Scenario& scenario, const Routes& routes,
                                 const Partition& partition)
    : scenario_(scenario),
      routes_(routes),
      flow_rates_(predict_packet_rates(scenario, routes)),
      arc_rates_(scenario.arc_count()),
      shadow_work_(scenario.arc_count()),
      federated_work_(partition.domain_count()),
      conservative_work_(partition.domain_count()) {
  for (std::size_t arc = 0; arc < scenario.arc_count(); ++arc) {
    // Both directions of an air link belong to its gateway.
    const auto id = id_at<ArcId>(arc);
    owners_.push_back(partition.domain_of(scenario.is_air(id) ? scenario.links[link_of(id)].a
                                                              : scenario.tail(id)));
  }
  for (std::size_t flow = 0; flow < flow_rates_.size(); ++flow) {
    add_flow(id_at<FlowId>(flow), partition);
  }
}

void ExpectedTraffic::add_flow(FlowId flow, const Partition& partition) {
  const Traffic traffic = scenario_.traffic_of(flow);
  double& rate = flow_rates_[index(flow)];
  rate *= std::max(0.0, to_seconds(traffic.stop - traffic.start)) / to_seconds(scenario_.duration);
  const double end_work = rate * (traffic.uses_tcp() ? kTcpLoopWork : kUdpSourceWork);
  const FlowSpec& spec = scenario_.flows[index(flow)];
  sequential_work_ += end_work;
  conservative_work_[index(partition.domain_of(spec.from))] += end_work / 2;
  conservative_work_[index(partition.domain_of(traffic.uses_tcp() ? spec.to : spec.from))] +=
      end_work / 2;

  const auto arcs = routes_.round_trip(flow);
  std::vector<DomainId> visited;
  for (std::size_t hop = 0; hop < arcs.size(); ++hop) {
    const DomainId domain = owner(arcs[hop]);
    const double packets = rate_on(flow, hop);
    const bool enters = hop > 0 && owner(arcs[hop - 1]) != domain;
    const bool is_first_visit = std::ranges::find(visited, domain) == visited.end();
    if (is_first_visit) {
      visited.push_back(domain);
    }
    arc_rates_[index(arcs[hop])] += packets;
    shadow_work_[index(arcs[hop])] += packets * (1 + kBorderWork) + end_work;
    sequential_work_ += packets;
    const double work = packets * (enters ? 1 + kBorderWork : 1);
    conservative_work_[index(domain)] += work;
    federated_work_[index(domain)] += work + (is_first_visit ? end_work : 0);
  }
}

bool ExpectedTraffic::carries_data(FlowId flow, std::size_t hop) const {
  const bool is_forward = hop < routes_.path(flow, Direction::kForward).size();
  return is_forward ==
         (data_direction(scenario_.flows[index(flow)].traffic) == Direction::kForward);
}

double ExpectedTraffic::rate_on(FlowId flow, std::size_t hop) const {
  return flow_rates_[index(flow)] * (carries_data(flow, hop) ? 1 : 0.5);
}

}  // namespace fedsim
