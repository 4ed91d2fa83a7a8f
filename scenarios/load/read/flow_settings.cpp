#include "scenarios/load/read/flow_settings.hpp"

#include <fmt/core.h>
#include <tuple>

#include "common/units/quantities.hpp"
#include "scenarios/load/read/spellings.hpp"

namespace fedsim {
namespace {

constexpr int kMostPeriodsPerPacket = 1000;

/// Leaves the fields that the type does not use at their defaults, so that equal flows compare
/// equal.
FlowProfile used_part_of(FlowProfile all) {
  FlowProfile used{.type = all.type, .trace = std::move(all.trace)};
  if (all.type != FlowType::kUdp) {
    used.tcp = std::move(all.tcp);
  } else {
    used.arrivals = all.arrivals;
  }
  if (used.arrivals == Arrivals::kOnOff) {
    used.mean_on = all.mean_on;
    used.mean_off = all.mean_off;
  }
  if (all.type == FlowType::kWeb) {
    used.request_bytes = all.request_bytes;
  }
  return used;
}

/// The time between packets or transfers that carry `mean_bytes` of payload each.
Time flow_interval(const FlowSettings& settings, double mean_bytes, const YamlNode& map) {
  if (!settings.rate) {
    return settings.interval.value_or(Traffic{}.interval);
  }
  const Time interval = from_seconds(8 * mean_bytes / settings.rate->bits_per_second());
  if (interval < kMinFlowInterval || interval > kMaxTime) {
    map.member_or_self("rate").fail(fmt::format(
        "{} needs an interval that is not between {} and {}", format_rate(*settings.rate),
        format_time(kMinFlowInterval), format_time(kMaxTime)));
  }
  return interval;
}

void check_flow_settings(const FlowSettings& settings, const YamlNode& map) {
  const FlowProfile& profile = settings.profile;
  if (settings.stop < settings.start) {
    map.member_or_self("stop").fail(fmt::format("the flow stops at {}, before its start at {}",
                                                format_time(settings.stop),
                                                format_time(settings.start)));
  }
  if (profile.type != FlowType::kUdp) {
    check_window(profile.tcp, map);
  }
  const bool needs_size = profile.type == FlowType::kWeb ||
                          (profile.type == FlowType::kTransfers && profile.trace.empty());
  if (needs_size && settings.bytes == 0 && settings.sizes == nullptr) {
    map.fail(
        fmt::format("a {} flow needs 'bytes' or 'sizes'", kFlowTypeNames.at(index(profile.type))));
  }
}

}  // namespace

void check_window(const TcpSpec& tcp, const YamlNode& map) {
  if (tcp.window < tcp.mss) {
    map.member_or_self("window").fail(
        fmt::format("a window of {} bytes is below one segment (mss {})", tcp.window, tcp.mss));
  }
}

Traffic TrafficMaker::make(FlowSettings settings, const YamlNode& map) {
  check_flow_settings(settings, map);
  Traffic traffic{.start = settings.start, .stop = settings.stop};
  const FlowType type = settings.profile.type;
  const SizeDistribution* sizes = nullptr;
  if (type == FlowType::kUdp) {
    traffic.bytes = settings.payload;
    traffic.interval = flow_interval(settings, settings.payload, map);
    // Each period costs a draw, whether or not a packet falls into it.
    if (settings.profile.arrivals == Arrivals::kOnOff &&
        settings.profile.mean_on < traffic.interval / kMostPeriodsPerPacket) {
      map.fail(
          fmt::format("'mean_on' must be at least 1/{} of the interval", kMostPeriodsPerPacket));
    }
  } else if (type == FlowType::kTcp) {
    traffic.bytes = settings.bytes;
  } else if (settings.profile.trace.empty()) {
    traffic.bytes = settings.bytes;
    sizes = settings.sizes;
    const double mean =
        sizes != nullptr && settings.rate ? sizes->mean() : static_cast<double>(settings.bytes);
    traffic.interval = type == FlowType::kWeb ? settings.think : flow_interval(settings, mean, map);
  }
  traffic.profile = share(used_part_of(std::move(settings.profile)), sizes);
  return traffic;
}

bool TrafficMaker::ByFields::operator()(const ProfileKey& a, const ProfileKey& b) const {
  if (a.second != b.second) {
    return std::less{}(a.second, b.second);
  }
  const auto fields = [](const FlowProfile& p) {
    // The binding stops compiling if TcpSpec gains a field.
    const auto& [congestion, window, mss, initial_window, ack_every, sack, ecn, handshake,
                 ack_delay, min_timeout] = p.tcp;
    return std::tie(p.type, p.arrivals, p.mean_on, p.mean_off, p.request_bytes, congestion, window,
                    mss, initial_window, ack_every, sack, ecn, handshake, ack_delay, min_timeout);
  };
  return fields(a.first) < fields(b.first);
}

std::shared_ptr<const FlowProfile> TrafficMaker::share(FlowProfile profile,
                                                       const SizeDistribution* sizes) {
  if (!profile.trace.empty()) {
    return std::make_shared<const FlowProfile>(std::move(profile));
  }
  std::shared_ptr<const FlowProfile>& shared = profiles_[{profile, sizes}];
  if (shared == nullptr) {
    profile.sizes = sizes != nullptr ? *sizes : SizeDistribution{};
    shared = std::make_shared<const FlowProfile>(std::move(profile));
  }
  return shared;
}

}  // namespace fedsim
