#include "domain_sim/kernel/stand_ins.hpp"

#include <algorithm>

#include "scenarios/model/offered_load.hpp"

namespace fedsim {

StandIns::StandIns(const Layout& layout, std::size_t steps)
    : layout_(&layout),
      fixed_delays_(layout.stretches.size()),
      step_meters_(layout.slice.border == Border::kProxy ? steps : 0) {
  const Slice& slice = layout.slice;
  proxies_.reserve(layout.stretches.size());
  for (const Stretch& stretch : layout.stretches) {
    const SliceFlow& flow = slice.flows[stretch.flow];
    const RandomStream draws(slice.seed, index(flow.id), Purpose::kProxy);
    ProxyLink& proxy = proxies_.emplace_back(slice.arc(flow, stretch.first_hop).is_congested,
                                             draws.branch(stretch.first_hop));
    for (std::uint32_t hop = stretch.first_hop; hop < stretch.end_hop; ++hop) {
      proxy.extend(slice.arc(flow, hop).link, slice.arc(flow, hop).can_fail);
    }
  }
}

void StandIns::assume(std::size_t stretch, QueueEffect level, EffectCurve curve, float trust) {
  proxies_[stretch].assume(level, curve, trust);
  const Traffic& traffic = layout_->slice.flows[layout_->stretches[stretch].flow].traffic;
  fixed_delays_[stretch] = std::min(
      proxies_[stretch].transit(data_packet_bytes(traffic)) + from_seconds(level.wait_s), kMaxTime);
}

void StandIns::count_arrival(std::uint32_t step) {
  if (has_meters()) {
    ++step_meters_[step].packets;
  }
}

void StandIns::count_verdict(const Event& packet, Verdict verdict, Time wait) {
  if (!has_meters()) {
    return;
  }
  const bool is_dropped = verdict == Verdict::kDrop;
  if (is_dropped) {
    ++step_meters_[packet.place].drops;
  } else {
    step_meters_[packet.place].wait_ps += static_cast<double>(wait.count());
  }
  if (const std::uint32_t row = layout_->queue_row_of_step[packet.place]; row != kNoIndex) {
    queue_meter.at(row, packet.time) +=
        {1, is_dropped ? 1U : 0U, verdict == Verdict::kMark ? 1U : 0U,
         is_dropped ? 0 : to_seconds(wait)};
  }
}

void StandIns::count_send(std::uint32_t flow, Direction direction, Time now, std::uint16_t bytes) {
  if (const std::uint32_t row = layout_->send_row_of_flow[flow]; row != kNoIndex) {
    SendBin& bin = send_meter.at(row + index(direction), now);
    ++bin.packets;
    bin.bytes += static_cast<float>(bytes);
  }
}

void StandIns::add_totals(std::uint32_t step, const QueueTotals& totals) {
  StepMeter& meter = step_meters_[step];
  meter.packets += totals.packets;
  meter.wait_ps += 1e12 * totals.wait_s;
  meter.drops += totals.drops;
}

}  // namespace fedsim
