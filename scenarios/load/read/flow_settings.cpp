#include "scenarios/load/read/flow_settings.hpp"

#include <fmt/core.h>
#include <tuple>

#include "common/units/quantities.hpp"
#include "scenarios/load/read/spellings.hpp"
#include "scenarios/load/read/values.hpp"
#include "scenarios/model/congestion_controls.hpp"

namespace fedsim {
namespace {

constexpr int kMostPeriodsPerPacket = 1000;

constexpr unsigned flow_type_bit(FlowType type) {
  return 1U << index(type);
}

constexpr unsigned kForUdp = flow_type_bit(FlowType::kUdp);
constexpr unsigned kForTransfers = flow_type_bit(FlowType::kTransfers);
constexpr unsigned kForWeb = flow_type_bit(FlowType::kWeb);
constexpr unsigned kForAnyTcp = flow_type_bit(FlowType::kTcp) | kForTransfers | kForWeb;
constexpr unsigned kForAnyFlow = kForUdp | kForAnyTcp;

struct FlowKey {
  std::string_view name;
  unsigned types;
  void (*read)(FlowSettings&, const YamlNode&);
};

void read_flow_interval(FlowSettings& settings, const YamlNode& value) {
  settings.interval = read_time(value, kMinFlowInterval);
  settings.rate.reset();
}

void read_flow_rate(FlowSettings& settings, const YamlNode& value) {
  settings.rate = value.parse(parse_rate);
  settings.interval.reset();
}

void read_flow_bytes(FlowSettings& settings, const YamlNode& value) {
  read_size(settings.bytes, value, 1, kMaxTransferBytes);
  settings.sizes = nullptr;
}

void read_flow_sizes(FlowSettings& settings, const YamlNode& value) {
  settings.sizes = &settings.distributions->read(value);
  settings.bytes = 0;
}

void read_arrivals(FlowSettings& settings, const YamlNode& value) {
  read_enum(settings.profile.arrivals, value, kArrivalsNames);
  settings.states_arrivals = true;
}

void read_congestion(FlowSettings& settings, const YamlNode& value) {
  settings.profile.tcp.congestion = kCongestionControls.at(read_choice(value, kCongestionControls));
}

constexpr auto kFlowKeys = std::to_array<FlowKey>({
    {"type", kForAnyFlow,
     [](auto& s, auto& value) { read_enum(s.profile.type, value, kFlowTypeNames); }},
    {"start", kForAnyFlow, [](auto& s, auto& value) { s.start = read_time(value); }},
    {"stop", kForAnyFlow, [](auto& s, auto& value) { s.stop = read_time(value); }},
    {"payload", kForUdp,
     [](auto& s, auto& value) { read_size(s.payload, value, 1, kMaxPayloadBytes); }},
    {"interval", kForUdp | kForTransfers, read_flow_interval},
    {"arrivals", kForUdp, read_arrivals},
    {"bytes", kForAnyTcp, read_flow_bytes},
    {"congestion", kForAnyTcp, read_congestion},
    {"window", kForAnyTcp,
     [](auto& s, auto& value) { read_size(s.profile.tcp.window, value, 0, kMaxWindowBytes); }},
    {"mss", kForAnyTcp,
     [](auto& s, auto& value) { read_size(s.profile.tcp.mss, value, 1, kMaxPayloadBytes); }},
    {"rate", kForUdp | kForTransfers, read_flow_rate},
    {"mean_on", kForUdp,
     [](auto& s, auto& value) { s.profile.mean_on = read_time(value, kMinFlowInterval); }},
    {"mean_off", kForUdp,
     [](auto& s, auto& value) { s.profile.mean_off = read_time(value, kMinFlowInterval); }},
    {"sizes", kForTransfers | kForWeb, read_flow_sizes},
    {"request", kForWeb,
     [](auto& s, auto& value) { read_size(s.profile.request_bytes, value, 1); }},
    {"think", kForWeb, [](auto& s, auto& value) { s.think = read_time(value, kMinFlowInterval); }},
    {"initial_window", kForAnyTcp,
     [](auto& s, auto& value) { read_count(s.profile.tcp.initial_window, value, 1); }},
    {"ack_every", kForAnyTcp,
     [](auto& s, auto& value) { read_count(s.profile.tcp.ack_every, value, 1); }},
    {"ack_delay", kForAnyTcp,
     [](auto& s, auto& value) { s.profile.tcp.ack_delay = read_time(value, 1ns); }},
    {"min_timeout", kForAnyTcp,
     [](auto& s, auto& value) { s.profile.tcp.min_timeout = read_time(value, 1us); }},
    {"sack", kForAnyTcp, [](auto& s, auto& value) { s.profile.tcp.sack = read_flag(value); }},
    {"ecn", kForAnyTcp, [](auto& s, auto& value) { s.profile.tcp.ecn = read_flag(value); }},
    {"handshake", kForAnyTcp,
     [](auto& s, auto& value) { s.profile.tcp.handshake = read_flag(value); }},
});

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

KeyTable<FlowSettings> flow_setting_keys() {
  static constexpr auto kKeys = [] {
    std::array<Key<FlowSettings>, kFlowKeys.size()> keys{};
    std::ranges::transform(kFlowKeys, keys.begin(), [](const FlowKey& key) {
      return Key<FlowSettings>{key.name, key.read};
    });
    return keys;
  }();
  return kKeys;
}

KeyTable<FlowSettings> tcp_setting_keys() {
  static const auto keys = [] {
    std::vector<Key<FlowSettings>> chosen;
    for (const FlowKey& key : kFlowKeys) {
      if (key.types == kForAnyTcp && key.name != "bytes" && key.name != "handshake") {
        chosen.push_back({key.name, key.read});
      }
    }
    return chosen;
  }();
  return keys;
}

void check_window(const TcpSpec& tcp, const YamlNode& map) {
  if (tcp.window < tcp.mss) {
    map.member_or_self("window").fail(
        fmt::format("a window of {} bytes is below one segment (mss {})", tcp.window, tcp.mss));
  }
}

void check_flow_keys(const YamlNode& map, const FlowSettings& settings) {
  const FlowProfile& profile = settings.profile;
  for (const FlowKey& key : kFlowKeys) {
    const YamlNode* member =
        (key.types & flow_type_bit(profile.type)) == 0 ? map.find(key.name) : nullptr;
    if (member != nullptr) {
      member->fail(fmt::format("does not apply to a flow of type {}",
                               kFlowTypeNames.at(index(profile.type))));
    }
  }
  refuse_both_keys(map, "interval", "rate");
  refuse_both_keys(map, "bytes", "sizes");
  for (const std::string_view period : {"mean_on", "mean_off"}) {
    const YamlNode* member = map.find(period);
    if (member != nullptr && profile.arrivals != Arrivals::kOnOff &&
        map.find("arrivals") == nullptr) {
      member->fail("has no effect without 'arrivals: onoff'");
    }
  }
  if (!profile.trace.empty()) {
    for (const std::string_view replaced : {"interval", "rate", "bytes", "sizes"}) {
      if (const YamlNode* member = map.find(replaced)) {
        member->fail("does not apply to a trace, which gives times and sizes itself");
      }
    }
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
