#include "scenarios/routing/predicted_load.hpp"

#include <algorithm>
#include <cmath>
#include <functional>
#include <queue>
#include <utility>

#include "scenarios/model/offered_load.hpp"

namespace fedsim {
namespace {

/// TCP keeps a trickle even on a link that UDP fills.
constexpr double kLeastShareForTcp = 0.01;

struct ElasticFlow {
  FlowId id{};
  std::span<const ArcId> path;
  double presence = 0;  // The share of the time for which it is on.
  double demand_bps = 0;
  double rate_bps = -1;  // Negative until settled.
};

double tcp_demand_bps(const Traffic& traffic, double round_trip_s, double on_s) {
  const TcpSpec& tcp = traffic.profile->tcp;
  if (traffic.profile->type != FlowType::kTcp) {
    return offered_bits_per_second(traffic);
  }
  double packets = std::floor(static_cast<double>(tcp.window) / tcp.mss) / round_trip_s;
  if (traffic.bytes > 0) {
    packets = std::min(packets, std::ceil(static_cast<double>(traffic.bytes) / tcp.mss) / on_s);
  }
  return 8 * packets * data_packet_bytes(traffic);
}

double round_trip_seconds(const Scenario& scenario, std::span<const ArcId> round_trip,
                          double packet_bytes) {
  double seconds = 0;
  for (const ArcId arc : round_trip) {
    const LinkProperties& link = scenario.properties(arc);
    seconds += to_seconds(link.delay) + 4 * packet_bytes / link.rate.bits_per_second();
  }
  return seconds;
}

/// Raises all rates together, and settles each flow when it meets its demand or a full arc.
class FairSharing {
 public:
  FairSharing(std::vector<ElasticFlow>& flows, std::vector<double> spare_bps)
      : flows_(flows),
        spare_bps_(std::move(spare_bps)),
        presence_(spare_bps_.size()),
        users_(spare_bps_.size()) {
    std::ranges::stable_sort(flows_, {}, &ElasticFlow::demand_bps);
    for (std::uint32_t flow = 0; flow < flows_.size(); ++flow) {
      for (const ArcId arc : flows_[flow].path) {
        presence_[index(arc)] += flows_[flow].presence;
        users_[index(arc)].push_back(flow);
      }
    }
    for (std::size_t arc = 0; arc < users_.size(); ++arc) {
      if (!users_[arc].empty()) {
        shares_.emplace(share(arc), arc);
      }
    }
  }

  void settle_all() {
    for (ElasticFlow& flow : flows_) {
      while (flow.rate_bps < 0 && shares_.top().first < flow.demand_bps) {
        fill_tightest_arc();
      }
      settle(flow, flow.demand_bps);
    }
  }

 private:
  /// Flows that are seldom on together each get the whole arc, and no more.
  [[nodiscard]] double share(std::size_t arc) const {
    return std::max(0.0, spare_bps_[arc]) / std::max(1.0, presence_[arc]);
  }

  void fill_tightest_arc() {
    const auto [listed, arc] = shares_.top();
    shares_.pop();
    if (share(arc) > listed) {
      shares_.emplace(share(arc), arc);
      return;
    }
    for (const std::uint32_t user : users_[arc]) {
      settle(flows_[user], std::min(listed, flows_[user].demand_bps));
    }
  }

  void settle(ElasticFlow& flow, double rate_bps) {
    if (flow.rate_bps >= 0) {
      return;
    }
    flow.rate_bps = rate_bps;
    for (const ArcId arc : flow.path) {
      spare_bps_[index(arc)] -= rate_bps * flow.presence;
      presence_[index(arc)] -= flow.presence;
    }
  }

  using ArcShare = std::pair<double, std::size_t>;
  std::vector<ElasticFlow>& flows_;
  std::vector<double> spare_bps_;
  std::vector<double> presence_;
  std::vector<std::vector<std::uint32_t>> users_;
  std::priority_queue<ArcShare, std::vector<ArcShare>, std::greater<>> shares_;
};

}  // namespace

PredictedLoad predict_load(const Scenario& scenario, const Routes& routes, Time until) {
  PredictedLoad load{std::vector<double>(scenario.flows.size()),
                     std::vector<double>(scenario.arc_count())};
  const auto add_load = [&](std::span<const ArcId> path, double bits_per_second) {
    for (const ArcId arc : path) {
      load.utilization[index(arc)] +=
          bits_per_second / scenario.properties(arc).rate.bits_per_second();
    }
  };

  std::vector<ElasticFlow> elastic;
  for (std::size_t flow = 0; flow < scenario.flows.size(); ++flow) {
    const auto id = id_at<FlowId>(flow);
    const Traffic traffic = scenario.traffic_of(id);
    const double on_s = to_seconds(std::min(traffic.stop, until) - traffic.start);
    if (on_s <= 0 || routes.path(id, data_direction(traffic)).empty()) {
      continue;
    }
    const double presence = on_s / to_seconds(until);
    const auto path = routes.path(id, data_direction(traffic));
    if (traffic.uses_tcp()) {
      const double round_trip_s =
          round_trip_seconds(scenario, routes.round_trip(id), data_packet_bytes(traffic));
      elastic.push_back({id, path, presence, tcp_demand_bps(traffic, round_trip_s, on_s)});
    } else {
      load.packet_rates[flow] = offered_packets_per_second(traffic);
      add_load(path, presence * offered_bits_per_second(traffic));
    }
  }

  std::vector<double> spare_bps(scenario.arc_count());
  for (std::size_t arc = 0; arc < spare_bps.size(); ++arc) {
    spare_bps[arc] = std::max(kLeastShareForTcp, 1 - load.utilization[arc]) *
                     scenario.properties(id_at<ArcId>(arc)).rate.bits_per_second();
  }
  FairSharing(elastic, std::move(spare_bps)).settle_all();
  for (const ElasticFlow& flow : elastic) {
    const double packet_bits = 8 * data_packet_bytes(scenario.flows[index(flow.id)].traffic);
    load.packet_rates[index(flow.id)] = flow.rate_bps / packet_bits;
    add_load(flow.path, flow.presence * flow.rate_bps);
  }
  return load;
}

}  // namespace fedsim
