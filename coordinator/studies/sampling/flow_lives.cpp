#include "coordinator/studies/sampling/flow_lives.hpp"

#include <utility>

#include "coordinator/partition/load/transfer_forecast.hpp"
#include "scenarios/model/offered_load.hpp"
#include "scenarios/routing/predicted_load.hpp"

namespace fedsim {
namespace {

constexpr int kLifeForecastSteps = 100;
/// Even an overloaded link leaves TCP something.
constexpr double kLeastSpareShare = 0.02;

RunSpan unhindered_life(const Scenario& scenario, const Routes& routes, FlowId flow) {
  const Traffic traffic = scenario.traffic_of(flow);
  const auto time_for = [&](std::uint64_t bytes) {
    return std::min(kMaxTime,
                    TransferForecast(scenario, flow, routes.round_trip(flow)).time_for(bytes));
  };
  RunSpan life{traffic.start, traffic.stop};
  if (const auto& trace = traffic.profile->trace; !trace.empty()) {
    const TracedTransfer& last = trace.back();
    life = {traffic.start + trace.front().start,
            traffic.start + last.start + time_for(last.bytes + last.response_bytes)};
    life.end = life.start < traffic.stop ? std::min(life.end, scenario.duration) : life.start;
  } else if (is_sized_transfer(traffic)) {
    life.end = std::min(life.end, life.start + time_for(traffic.bytes));
  }
  return life;
}

/// By ArcId: the bits a second that a TCP flow gets during the step.
std::vector<double> equal_tcp_shares(const Scenario& scenario, const Routes& routes,
                                     const std::vector<RunSpan>& lives, const RunSpan& step) {
  std::vector<double> claims(scenario.arc_count());
  std::vector<double> shares(scenario.arc_count());
  for (std::size_t flow = 0; flow < lives.size(); ++flow) {
    const double presence = to_seconds(lives[flow].overlap(step)) / to_seconds(step.length());
    if (presence == 0) {
      continue;
    }
    const Traffic& traffic = scenario.flows[flow].traffic;
    const bool is_greedy = traffic.profile->type == FlowType::kTcp;
    const double amount = presence * (is_greedy ? 1 : -offered_bits_per_second(traffic));
    for (const ArcId arc : routes.path(id_at<FlowId>(flow), data_direction(traffic))) {
      (is_greedy ? claims : shares)[index(arc)] += amount;
    }
  }
  for (std::size_t arc = 0; arc < shares.size(); ++arc) {
    const double rate = scenario.properties(id_at<ArcId>(arc)).rate.bits_per_second();
    shares[arc] =
        std::max(kLeastSpareShare * rate, rate + shares[arc]) / std::max(1.0, claims[arc]);
  }
  return shares;
}

}  // namespace

std::vector<RunSpan> forecast_lives(const Scenario& scenario, const Routes& routes) {
  std::vector<RunSpan> lives;
  std::vector<std::pair<FlowId, double>> bits_left;
  for (std::size_t at = 0; at < scenario.flows.size(); ++at) {
    lives.push_back(unhindered_life(scenario, routes, id_at<FlowId>(at)));
    if (const Traffic& traffic = scenario.flows[at].traffic;
        is_sized_transfer(traffic) && lives.back().length() > Time{}) {
      bits_left.emplace_back(id_at<FlowId>(at), 8 * static_cast<double>(traffic.bytes));
    }
  }

  const Time length = scenario.duration / kLifeForecastSteps + Time{1};
  for (Time now{}; now < scenario.duration && !bits_left.empty(); now += length) {
    const RunSpan step{now, now + length};
    const std::vector<double> shares = equal_tcp_shares(scenario, routes, lives, step);
    for (auto& [flow, bits] : bits_left) {
      RunSpan& life = lives[index(flow)];
      if (life.start >= step.end) {
        continue;
      }
      double share = kMaxRate.bits_per_second();
      for (const ArcId arc : routes.path(flow, Direction::kForward)) {
        share = std::min(share, shares[index(arc)]);
      }
      const Time from = std::max(life.start, now);
      const Time end = std::min(from + from_seconds(bits / share), step.end + length);
      life.end = std::min(std::max(life.end, end), scenario.traffic_of(flow).stop);
      bits -= share * to_seconds(step.end - from);
    }
    std::erase_if(bits_left, [](const auto& entry) { return entry.second <= 0; });
  }
  return lives;
}

}  // namespace fedsim
