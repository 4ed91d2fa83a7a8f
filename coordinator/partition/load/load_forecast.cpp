#include "coordinator/partition/load/load_forecast.hpp"

#include <algorithm>
#include <utility>

#include "coordinator/partition/load/transfer_forecast.hpp"

namespace fedsim {
namespace {

/// How many of its own cycles (round trips, transfers, bursts) a flow needs to show its mean rate.
constexpr double kCyclesToSettle = 100;
constexpr double kFullUtilization = 0.9;

double cycle_seconds(const Traffic& traffic, double round_trip_s) {
  const FlowProfile& profile = *traffic.profile;
  if (profile.type == FlowType::kTcp) {
    return round_trip_s;
  }
  const bool in_bursts = profile.type == FlowType::kUdp && profile.arrivals == Arrivals::kOnOff;
  return to_seconds(in_bursts ? profile.mean_on + profile.mean_off : traffic.interval);
}

}  // namespace

LoadForecast::LoadForecast(const Scenario& scenario, const Routes& routes)
    : scenario_(scenario), routes_(routes) {
  const PredictedLoad predicted = predict_load(scenario, routes, scenario.duration);
  streams_.reserve(scenario.flows.size());
  for (std::size_t flow = 0; flow < scenario.flows.size(); ++flow) {
    streams_.push_back(stream_of(id_at<FlowId>(flow), predicted));
  }
}

LoadForecast::Stream LoadForecast::stream_of(FlowId flow, const PredictedLoad& predicted) const {
  const Traffic traffic = scenario_.traffic_of(flow);
  const auto round_trip = routes_.round_trip(flow);
  const TransferForecast transfers(scenario_, flow, round_trip);
  Stream stream{.start = traffic.start,
                .end = std::max(traffic.start, traffic.stop),
                .settle_s = kCyclesToSettle * cycle_seconds(traffic, transfers.round_trip_s()),
                .congested = std::ranges::any_of(round_trip, [&](ArcId arc) {
                  return predicted.utilization[index(arc)] >= kFullUtilization;
                })};
  const double data_packets = predicted.packet_rates[index(flow)] * stream.seconds_on();
  if (data_packets == 0) {
    return stream;
  }
  if (!stream.congested && traffic.uses_tcp() && traffic.profile->type != FlowType::kTcp) {
    if (const auto drawn = transfers.drawn_packets()) {
      stream.forward = drawn->forward / stream.seconds_on();
      stream.back = drawn->back / stream.seconds_on();
      return stream;
    }
  }
  if (!stream.congested && traffic.profile->type == FlowType::kTcp && traffic.bytes > 0) {
    stream.end = std::min(stream.end, stream.start + transfers.time_for(traffic.bytes));
  }
  stream.forward = data_packets / stream.seconds_on();
  stream.back = traffic.uses_tcp() ? stream.forward / traffic.profile->tcp.ack_every : 0;
  if (data_direction(traffic) == Direction::kBack) {
    std::swap(stream.forward, stream.back);
  }
  return stream;
}

void LoadForecast::for_each_hop(std::size_t flow, const auto& visit) const {
  for (const ArcId arc : routes_.path(id_at<FlowId>(flow), Direction::kForward)) {
    visit(arc, streams_[flow].forward);
  }
  for (const ArcId arc : routes_.path(id_at<FlowId>(flow), Direction::kBack)) {
    visit(arc, streams_[flow].back);
  }
}

NetworkLoad LoadForecast::load() const {
  return {packets_between(Time{}, scenario_.duration), end_point_shares()};
}

std::vector<ByPeriod> LoadForecast::packets_between(Time from, Time until) const {
  std::vector<ByPeriod> packets(scenario_.arc_count());
  for (std::size_t flow = 0; flow < streams_.size(); ++flow) {
    const Time start = std::max(from, streams_[flow].start);
    const Time end = std::min(until, streams_[flow].end);
    const ByPeriod seconds =
        ByPeriod::spread(to_seconds(end - start), start, end, scenario_.duration);
    for_each_hop(flow, [&](ArcId arc, double rate) { packets[index(arc)] += seconds * rate; });
  }
  return packets;
}

std::vector<double> LoadForecast::flow_packets() const {
  std::vector<double> packets;
  packets.reserve(streams_.size());
  for (const Stream& stream : streams_) {
    packets.push_back((stream.forward + stream.back) * stream.seconds_on());
  }
  return packets;
}

std::vector<double> LoadForecast::end_point_shares() const {
  std::vector<double> shares(scenario_.nodes.size());
  std::vector<double> handled(shares.size());
  const std::vector<double> packets = flow_packets();
  for (std::size_t flow = 0; flow < streams_.size(); ++flow) {
    shares[index(scenario_.flows[flow].from)] += packets[flow];
    shares[index(scenario_.flows[flow].to)] += packets[flow];
    for_each_hop(flow, [&](ArcId arc, double rate) {
      handled[index(scenario_.tail(arc))] += rate * streams_[flow].seconds_on();
      handled[index(scenario_.head(arc))] += rate * streams_[flow].seconds_on();
    });
  }
  for (std::size_t node = 0; node < shares.size(); ++node) {
    shares[node] = handled[node] > 0 ? shares[node] / handled[node] : 0;
  }
  return shares;
}

std::vector<double> LoadForecast::congested_link_packets() const {
  std::vector<double> packets(scenario_.links.size());
  for (std::size_t flow = 0; flow < streams_.size(); ++flow) {
    if (streams_[flow].congested) {
      for_each_hop(flow, [&](ArcId arc, double rate) {
        packets[link_of(arc)] += rate * streams_[flow].seconds_on();
      });
    }
  }
  return packets;
}

std::vector<double> LoadForecast::packets_to_settle() const {
  std::vector<double> packets(scenario_.arc_count(), 1);
  for (std::size_t flow = 0; flow < streams_.size(); ++flow) {
    for_each_hop(flow, [&](ArcId arc, double rate) {
      packets[index(arc)] += rate * streams_[flow].settle_s;
    });
  }
  return packets;
}

}  // namespace fedsim
