#include "scenarios/traffic/load_scaling.hpp"

#include <algorithm>
#include <cmath>
#include <vector>

#include "common/errors/errors.hpp"
#include "common/units/quantities.hpp"
#include "scenarios/model/offered_load.hpp"
#include "scenarios/routing/predicted_load.hpp"
#include "scenarios/routing/routes.hpp"

namespace fedsim {
namespace {

/// The data paths of a pattern's flows. Rates are in packets a second, one for each flow.
class PatternPaths {
 public:
  PatternPaths(const Scenario& scenario, std::size_t first_flow)
      : scenario_(scenario), routes_(compute_routes(scenario)) {
    const Traffic& traffic = scenario.flows[first_flow].traffic;
    packet_bits_ = traffic.profile->type == FlowType::kTcp
                       ? 8 * data_packet_bytes(traffic)
                       : offered_bits_per_second(traffic) / offered_packets_per_second(traffic);
    for (std::size_t flow = first_flow; flow < scenario.flows.size(); ++flow) {
      paths_.push_back(routes_.path(id_at<FlowId>(flow), data_direction(traffic)));
    }
  }

  [[nodiscard]] double busiest_load(const std::vector<double>& rates) const {
    return std::ranges::max(arc_loads(rates));
  }

  [[nodiscard]] double hops_per_second(const std::vector<double>& rates) const {
    double hops = 0;
    for (std::size_t flow = 0; flow < rates.size(); ++flow) {
      hops += rates[flow] * static_cast<double>(paths_[flow].size());
    }
    return hops;
  }

  /// The rate of each flow if every link were split evenly among the flows that cross it.
  [[nodiscard]] std::vector<double> fair_shares() const {
    const std::vector<double> loads = arc_loads(std::vector(paths_.size(), 1.0));
    const auto load_of = [&loads](ArcId arc) { return loads[index(arc)]; };
    std::vector<double> shares;
    shares.reserve(paths_.size());
    for (const std::span<const ArcId> path : paths_) {
      shares.push_back(1 / load_of(std::ranges::max(path, {}, load_of)));
    }
    return shares;
  }

 private:
  [[nodiscard]] std::vector<double> arc_loads(const std::vector<double>& rates) const {
    std::vector<double> loads(scenario_.arc_count());
    for (std::size_t flow = 0; flow < rates.size(); ++flow) {
      for (const ArcId arc : paths_[flow]) {
        const LinkProperties& link = scenario_.properties(arc);
        loads[index(arc)] +=
            rates[flow] * (packet_bits_ + 8 * link.framing) / link.rate.bits_per_second();
      }
    }
    return loads;
  }

  const Scenario& scenario_;
  Routes routes_;
  std::vector<std::span<const ArcId>> paths_;
  double packet_bits_ = 0;
};

void multiply_rates(std::vector<double>& rates, double factor) {
  for (double& rate : rates) {
    rate *= factor;
  }
}

/// Slows only the fastest flows, so that those on slow links keep enough packets for their means.
void cap_fastest_rates(std::vector<double>& rates, const PatternPaths& paths, double most_hops) {
  const auto capped_at = [&rates](double cap) {
    std::vector<double> capped = rates;
    std::ranges::replace_if(
        capped, [cap](double rate) { return rate > cap; }, cap);
    return capped;
  };
  double fits = 0;
  double exceeds = std::ranges::max(rates);
  while (exceeds - fits > 1e-6 * exceeds) {
    const double cap = (fits + exceeds) / 2;
    (paths.hops_per_second(capped_at(cap)) <= most_hops ? fits : exceeds) = cap;
  }
  rates = capped_at(fits);
}

void set_packet_rate(Traffic& traffic, double rate, Time duration) {
  if (traffic.profile->type == FlowType::kTcp) {
    const double seconds = to_seconds(std::min(traffic.stop, duration) - traffic.start);
    traffic.bytes =
        static_cast<std::uint64_t>(std::clamp(std::round(rate * seconds * traffic.profile->tcp.mss),
                                              1.0, static_cast<double>(kMaxTransferBytes)));
    return;
  }
  const double seconds = to_seconds(traffic.interval) * offered_packets_per_second(traffic) / rate;
  traffic.interval = std::min(from_seconds(seconds), kMaxTime);
  if (traffic.interval < kMinFlowInterval) {
    throw InputError("this load needs a flow to send more often than every " +
                     format_time(kMinFlowInterval));
  }
}

}  // namespace

ReachedLoad scale_to_load(Scenario& scenario, std::span<const Demand> pairs,
                          const LoadTarget& target) {
  const std::size_t first_flow = scenario.flows.size() - pairs.size();
  const PatternPaths paths(scenario, first_flow);
  std::vector<double> rates(pairs.size());
  if (target.fair) {
    rates = paths.fair_shares();
  } else {
    const double largest = std::ranges::max(pairs, {}, &Demand::amount).amount;
    std::ranges::transform(pairs, rates.begin(),
                           [largest](const Demand& pair) { return pair.amount / largest; });
  }
  multiply_rates(rates, target.load / paths.busiest_load(rates));
  if (const double hops = paths.hops_per_second(rates); hops > target.most_hops_per_second) {
    if (target.fair) {
      cap_fastest_rates(rates, paths, target.most_hops_per_second);
    } else {
      multiply_rates(rates, target.most_hops_per_second / hops);
    }
  }
  for (std::size_t flow = 0; flow < rates.size(); ++flow) {
    set_packet_rate(scenario.flows[first_flow + flow].traffic, rates[flow], scenario.duration);
  }
  return {paths.busiest_load(rates), paths.hops_per_second(rates)};
}

}  // namespace fedsim
