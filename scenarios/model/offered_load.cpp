#include "scenarios/model/offered_load.hpp"

#include <algorithm>
#include <cmath>
#include <limits>

namespace fedsim {
namespace {

struct OfferedRate {
  double packets = 0;
  double payload_bytes = 0;
};

OfferedRate traced_rate(const Traffic& traffic) {
  const FlowProfile& profile = *traffic.profile;
  OfferedRate sum;
  for (const TracedTransfer& transfer : profile.trace) {
    const auto bytes = static_cast<double>(transfer.bytes + transfer.response_bytes);
    sum.packets += std::ceil(bytes / profile.tcp.mss);
    sum.payload_bytes += bytes;
  }
  const Time span = traffic.stop < kNever ? traffic.stop - traffic.start
                                          : std::max<Time>(profile.trace.back().start, 1s);
  const double seconds = to_seconds(std::max<Time>(span, 1us));
  return {sum.packets / seconds, sum.payload_bytes / seconds};
}

OfferedRate offered_rate(const Traffic& traffic) {
  const FlowProfile& profile = *traffic.profile;
  if (profile.type == FlowType::kTcp) {
    return {std::numeric_limits<double>::infinity(), std::numeric_limits<double>::infinity()};
  }
  if (!profile.trace.empty()) {
    return traced_rate(traffic);
  }
  double per_second = 1 / to_seconds(traffic.interval);
  auto bytes = static_cast<double>(traffic.bytes);
  if (profile.type == FlowType::kUdp) {
    if (profile.arrivals == Arrivals::kOnOff) {
      per_second *= to_seconds(profile.mean_on) / to_seconds(profile.mean_on + profile.mean_off);
    }
    return {per_second, per_second * bytes};
  }
  if (!profile.sizes.points.empty()) {
    bytes = profile.sizes.mean();
  }
  return {per_second * std::ceil(bytes / profile.tcp.mss), per_second * bytes};
}

}  // namespace

double offered_packets_per_second(const Traffic& traffic) {
  return offered_rate(traffic).packets;
}

double offered_bits_per_second(const Traffic& traffic) {
  const OfferedRate rate = offered_rate(traffic);
  const double header = traffic.uses_tcp() ? kTcpHeaderBytes : kUdpHeaderBytes;
  return 8 * (rate.payload_bytes + rate.packets * header);
}

double data_packet_bytes(const Traffic& traffic) {
  return traffic.uses_tcp() ? traffic.profile->tcp.mss + kTcpHeaderBytes
                            : static_cast<double>(traffic.bytes + kUdpHeaderBytes);
}

}  // namespace fedsim
