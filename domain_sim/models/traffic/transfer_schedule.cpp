#include "domain_sim/models/traffic/transfer_schedule.hpp"

#include <utility>

#include "domain_sim/models/traffic/udp_source.hpp"

namespace fedsim {

TransferSizes sizes_of_transfer(const SliceFlow& flow, std::uint64_t seed, std::uint32_t number) {
  const FlowProfile& profile = *flow.traffic.profile;
  std::uint64_t bytes = flow.traffic.bytes;
  if (profile.type == FlowType::kTcp) {
    return {bytes > 0 ? bytes : kMaxTransferBytes};
  }
  if (!profile.trace.empty()) {
    return {profile.trace[number].bytes, profile.trace[number].response_bytes};
  }
  if (!profile.sizes.points.empty()) {
    bytes = profile.sizes.at(
        RandomStream(seed, index(flow.id), Purpose::kTransferSize).branch(number).uniform());
  }
  return profile.type == FlowType::kWeb ? TransferSizes{profile.request_bytes, bytes}
                                        : TransferSizes{bytes};
}

TransferSchedule::TransferSchedule(const SliceFlow& flow, std::uint64_t seed)
    : draws_(seed, index(flow.id), Purpose::kArrivals) {
  if (flow.traffic.profile->type == FlowType::kTcp) {
    plan(flow.traffic, flow.traffic.start);
  } else {
    plan_arrival(flow.traffic, flow.traffic.start);
  }
}

std::uint32_t TransferSchedule::take(const Traffic& traffic) {
  const Time now = std::exchange(next_time_, kNever);
  ++opened_;
  if (traffic.profile->type == FlowType::kTransfers) {
    plan_arrival(traffic, now);
  }
  return opened_ - 1;
}

void TransferSchedule::think(const Traffic& traffic, Time now) {
  plan_arrival(traffic, now);
}

void TransferSchedule::plan_arrival(const Traffic& traffic, Time after) {
  const std::vector<TracedTransfer>& trace = traffic.profile->trace;
  if (trace.empty()) {
    plan(traffic, after + draw_gap(draws_, traffic.interval));
  } else if (opened_ < trace.size()) {
    plan(traffic, traffic.start + trace[opened_].start);
  }
}

void TransferSchedule::plan(const Traffic& traffic, Time time) {
  next_time_ = time < traffic.stop ? time : kNever;
}

}  // namespace fedsim
