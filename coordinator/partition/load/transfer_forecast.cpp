#include "coordinator/partition/load/transfer_forecast.hpp"

#include <algorithm>
#include <bit>
#include <cmath>

#include "domain_sim/models/traffic/transfer_schedule.hpp"

namespace fedsim {

TransferForecast::TransferForecast(const Scenario& scenario, FlowId flow,
                                   std::span<const ArcId> round_trip)
    : scenario_(scenario), flow_(flow), tcp_(scenario.flows[index(flow)].traffic.profile->tcp) {
  for (const ArcId arc : round_trip) {
    round_trip_s_ += to_seconds(scenario.properties(arc).delay);
    slowest_ = std::min(slowest_, scenario.properties(arc).rate);
  }
}

Time TransferForecast::time_for(std::uint64_t bytes) const {
  // With delayed ACKs, slow start takes about 1.5 round trips to double the window.
  const auto doublings = std::bit_width(bytes / tcp_.mss / tcp_.initial_window);
  const auto size = static_cast<double>(bytes);
  const double round_trips = 2 + 1.5 * static_cast<double>(doublings) + size / tcp_.window;
  return Time{1} +
         from_seconds(round_trips * round_trip_s_ + 8 * size / slowest_.bits_per_second());
}

std::optional<TransferForecast::Packets> TransferForecast::drawn_packets() const {
  constexpr std::uint32_t kManyTransfers = 1000;
  constexpr double kOpeningAndClosingPackets = 2;
  const SliceFlow flow{.traffic = scenario_.traffic_of(flow_), .id = flow_};
  Packets packets;
  for (TransferSchedule schedule(flow, scenario_.seed); schedule.next_time() < kNever;) {
    const Time start = schedule.next_time();
    const std::uint32_t number = schedule.take(flow.traffic);
    if (number == kManyTransfers) {
      return std::nullopt;
    }
    const TransferSizes sizes = sizes_of_transfer(flow, scenario_.seed, number);
    const Time needed = time_for(sizes.bytes + sizes.response_bytes);
    const double done = std::min(1.0, to_seconds(scenario_.duration - start) / to_seconds(needed));
    const double out = done * std::ceil(static_cast<double>(sizes.bytes) / tcp_.mss);
    const double in = done * std::ceil(static_cast<double>(sizes.response_bytes) / tcp_.mss);
    packets.forward += kOpeningAndClosingPackets + out + in / tcp_.ack_every;
    packets.back += kOpeningAndClosingPackets + in + out / tcp_.ack_every;
    if (flow.traffic.profile->type == FlowType::kWeb) {
      schedule.think(flow.traffic, std::min(start + needed, kMaxTime));
    }
  }
  return packets;
}

}  // namespace fedsim
