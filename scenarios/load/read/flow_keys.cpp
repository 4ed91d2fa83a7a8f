#include "scenarios/load/read/flow_keys.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "common/units/quantities.hpp"
#include "scenarios/load/read/spellings.hpp"
#include "scenarios/load/read/values.hpp"
#include "scenarios/model/congestion_controls.hpp"

namespace fedsim {

/// The keys of TCP need only the profile.
struct WrittenFlow {
  const FlowProfile& profile;
  const Traffic& traffic;
  std::string_view name;
  std::string_view from;
  std::string_view to;
  const Address* address = nullptr;
  std::string_view sizes;  // The name of its distribution.
};

namespace {

/// A longer trace gets a line for each transfer, so that it can be read back piece by piece.
constexpr std::size_t kLongestOneLineTrace = 1000;

constexpr unsigned flow_type_bit(FlowType type) {
  return 1U << index(type);
}

constexpr unsigned kForUdp = flow_type_bit(FlowType::kUdp);
constexpr unsigned kForTransfers = flow_type_bit(FlowType::kTransfers);
constexpr unsigned kForWeb = flow_type_bit(FlowType::kWeb);
constexpr unsigned kForAnyTcp = flow_type_bit(FlowType::kTcp) | kForTransfers | kForWeb;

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

template <auto Member>
void write_unusual_tcp(const WrittenFlow& w, const YamlMember& out) {
  static const TcpSpec usual;
  out.write_unless(usual.*Member, w.profile.tcp.*Member);
}

template <auto Member>
void write_period(const WrittenFlow& w, const YamlMember& out) {
  out.write_if(w.profile.arrivals == Arrivals::kOnOff, w.profile.*Member);
}

void write_inline_trace(const WrittenFlow& w, const YamlMember& member) {
  const std::vector<TracedTransfer>& trace = w.profile.trace;
  if (trace.empty()) {
    return;
  }
  const bool is_long = trace.size() > kLongestOneLineTrace;
  YamlOutput& out = is_long ? member.below() : member.beside();
  const auto write_transfer = [&](const TracedTransfer& transfer) {
    (out << (is_long ? "\n      - " : ""))
        .tuple(transfer.start, transfer.bytes, transfer.response_bytes);
  };
  if (is_long) {
    std::ranges::for_each(trace, write_transfer);
  } else {
    out.list(trace, write_transfer);
  }
}

constexpr auto kFlowSettingKeys = std::to_array<FlowKey>({
    {"type", "What the flow sends.", one_of(kFlowTypeNames).usually("udp"),
     [](auto& s, auto& value) { read_enum(s.profile.type, value, kFlowTypeNames); },
     [](auto& w, auto& out) { out.write(kFlowTypeNames.at(index(w.profile.type))); }, "name"},
    {"start", "When the flow starts.", kinds::kTime.usually("0s"),
     [](auto& s, auto& value) { s.start = read_time(value); },
     [](auto& w, auto& out) { out.write_unless(Time{}, w.traffic.start); }},
    {"stop", "Nothing new is sent from then on. By default, the end of the run.", kinds::kTime,
     [](auto& s, auto& value) { s.stop = read_time(value); },
     [](auto& w, auto& out) { out.write_if(w.traffic.stop <= kMaxTime, w.traffic.stop); }},
    {"payload", "udp: bytes in a packet.",
     kinds::kSize.within(1, kMaxPayloadBytes).usually("1000").only_for(kForUdp),
     [](auto& s, auto& value) { read_size(s.payload, value, 1, kMaxPayloadBytes); },
     [](auto& w, auto& out) { out.write(w.traffic.bytes); }},
    {"interval", "udp, transfers: the time between packets or transfers, or its mean.",
     kinds::kTime.usually("10ms").only_for(kForUdp | kForTransfers), read_flow_interval,
     [](auto& w, auto& out) { out.write_if(w.profile.trace.empty(), w.traffic.interval); }},
    {"arrivals", "udp: how packets are spaced.",
     one_of(kArrivalsNames).usually("cbr").only_for(kForUdp), read_arrivals,
     [](auto& w, auto& out) { out.write(kArrivalsNames.at(index(w.profile.arrivals))); }},
    {"bytes", "tcp, transfers, web: the size of each transfer or response.",
     kinds::kSize.at_least(1).only_for(kForAnyTcp), read_flow_bytes,
     [](auto& w, auto& out) {
       out.write_if(w.traffic.bytes > 0 && w.sizes.empty() && w.profile.trace.empty(),
                    w.traffic.bytes);
     },
     "payload"},
    {"congestion", "TCP's congestion control.",
     one_of(kCongestionControls).usually("newreno").only_for(kForAnyTcp), read_congestion,
     [](auto& w, auto& out) { out.write(w.profile.tcp.congestion); }},
    {"window", "TCP's receive window.",
     kinds::kSize.at_most(kMaxWindowBytes).usually("16MiB").only_for(kForAnyTcp),
     [](auto& s, auto& value) { read_size(s.profile.tcp.window, value, 0, kMaxWindowBytes); },
     write_unusual_tcp<&TcpSpec::window>},
    {"mss", "The payload of a full TCP segment.",
     kinds::kSize.within(1, kMaxPayloadBytes).usually("1460").only_for(kForAnyTcp),
     [](auto& s, auto& value) { read_size(s.profile.tcp.mss, value, 1, kMaxPayloadBytes); },
     write_unusual_tcp<&TcpSpec::mss>},
    {"rate", "udp, transfers: the rate of payload, instead of interval.",
     kinds::kRate.only_for(kForUdp | kForTransfers), read_flow_rate},
    {"mean_on", "udp: the mean time that an onoff flow is on.",
     kinds::kTime.usually("1s").only_for(kForUdp),
     [](auto& s, auto& value) { s.profile.mean_on = read_time(value, kMinFlowInterval); },
     write_period<&FlowProfile::mean_on>, "arrivals"},
    {"mean_off", "udp: the mean time that an onoff flow is off.",
     kinds::kTime.usually("1s").only_for(kForUdp),
     [](auto& s, auto& value) { s.profile.mean_off = read_time(value, kMinFlowInterval); },
     write_period<&FlowProfile::mean_off>, "mean_on"},
    {"sizes", "transfers, web: a distribution of sizes, instead of bytes.",
     same_as(kDistributionKind).only_for(kForTransfers | kForWeb), read_flow_sizes,
     [](auto& w, auto& out) { out.write_if(!w.sizes.empty(), w.sizes); }, "handshake"},
    {"request", "web: bytes in a request.",
     kinds::kSize.at_least(1).usually("400").only_for(kForWeb),
     [](auto& s, auto& value) { read_size(s.profile.request_bytes, value, 1); },
     [](auto& w, auto& out) { out.write(w.profile.request_bytes); }, "think"},
    {"think", "web: the mean time between a response and the next request.",
     kinds::kTime.usually("1s").only_for(kForWeb),
     [](auto& s, auto& value) { s.think = read_time(value, kMinFlowInterval); },
     [](auto& w, auto& out) { out.write(w.traffic.interval); }, "bytes"},
    {"initial_window", "TCP's first congestion window, in segments.",
     kinds::kCount.within(1, UINT16_MAX).usually("10").only_for(kForAnyTcp),
     [](auto& s, auto& value) { read_count(s.profile.tcp.initial_window, value, 1); },
     write_unusual_tcp<&TcpSpec::initial_window>},
    {"ack_every", "Segments for each ACK; 1 turns delayed ACKs off.",
     kinds::kCount.within(1, UINT8_MAX).usually("2").only_for(kForAnyTcp),
     [](auto& s, auto& value) { read_count(s.profile.tcp.ack_every, value, 1); },
     write_unusual_tcp<&TcpSpec::ack_every>},
    {"ack_delay", "The longest delay of an ACK.",
     kinds::kTime.usually("200ms").only_for(kForAnyTcp),
     [](auto& s, auto& value) { s.profile.tcp.ack_delay = read_time(value, 1ns); },
     write_unusual_tcp<&TcpSpec::ack_delay>},
    {"min_timeout", "The least retransmission timeout.",
     kinds::kTime.usually("1s").only_for(kForAnyTcp),
     [](auto& s, auto& value) { s.profile.tcp.min_timeout = read_time(value, 1us); },
     write_unusual_tcp<&TcpSpec::min_timeout>},
    {"sack", "Selective acknowledgements.", kinds::kFlag.usually("true").only_for(kForAnyTcp),
     [](auto& s, auto& value) { s.profile.tcp.sack = read_flag(value); },
     write_unusual_tcp<&TcpSpec::sack>},
    {"ecn", "Explicit congestion notification; dctcp always uses it.",
     kinds::kFlag.usually("false").only_for(kForAnyTcp),
     [](auto& s, auto& value) { s.profile.tcp.ecn = read_flag(value); },
     write_unusual_tcp<&TcpSpec::ecn>},
    {"handshake", "false sends data at once.", kinds::kFlag.usually("true").only_for(kForAnyTcp),
     [](auto& s, auto& value) { s.profile.tcp.handshake = read_flag(value); },
     write_unusual_tcp<&TcpSpec::handshake>},
});

constexpr bool sets_up_program_tcp(const FlowKey& key) {
  return key.kind.types == kForAnyTcp && key.name != "bytes" && key.name != "handshake";
}

constexpr auto kTcpSettingKeys = [] {
  std::array<FlowKey, std::ranges::count_if(kFlowSettingKeys, sets_up_program_tcp)> keys{};
  std::ranges::copy_if(kFlowSettingKeys, keys.begin(), sets_up_program_tcp);
  return keys;
}();

constexpr ValueKind kInlineTraceKind{
    "",
    R"("type": "array", "minItems": 1, )"
    R"("items": {"type": "array", "minItems": 2, "maxItems": 3, "items": [@, @, @]})",
    {&kinds::kTime, &kinds::kSize, &kinds::kSize}};

constexpr auto kSingleFlowKeys = std::to_array<FlowKey>({
    {"name", "Unique. By default, flow and its position.", kinds::kName, nullptr,
     [](auto& w, auto& out) { out.write(AnyText{w.name}); }},
    {"from", "The node that sends, or the client of a web flow.", kinds::kName.required(), nullptr,
     [](auto& w, auto& out) { out.write(AnyText{w.from}); }},
    {"to", "The other end.", kinds::kName.required(), nullptr,
     [](auto& w, auto& out) { out.write(AnyText{w.to}); }},
    {"trace", "Transfers to replay, each as [start, bytes] or [start, bytes, response bytes].",
     kInlineTraceKind, nullptr, write_inline_trace, "sizes"},
    {"address", "With bgp: replaces the destination address.", kinds::kAddress, nullptr,
     [](auto& w, auto& out) {
       if (w.address != nullptr) {
         out.write(format_address(*w.address));
       }
     }},
});

constexpr auto kFlowFileKeys = std::to_array<FlowKey>({
    {"file", "A CSV file. The other keys are defaults for its rows.", kinds::kName.required()},
});

constexpr auto kFlowKeys = joined_keys(kSingleFlowKeys, kFlowSettingKeys);

std::string rules_of_flow_types() {
  std::string rules =
      R"({"if": {"type": "object"}, "then": {"allOf": [)"
      R"({"not": {"required": ["interval", "rate"]}}, {"not": {"required": ["bytes", "sizes"]}}]}})";
  for (std::size_t type = 0; type < kFlowTypeNames.size(); ++type) {
    std::vector<std::string_view> unsuited;
    for (const FlowKey& key : kFlowSettingKeys) {
      if ((key.kind.types & flow_type_bit(static_cast<FlowType>(type))) == 0) {
        unsuited.push_back(key.name);
      }
    }
    rules += fmt::format(
        ",\n        "
        R"({{"if": {{"required": ["type"], "properties": {{"type": {{"const": "{}"}}}}}}, )"
        R"("then": {{"propertyNames": {{"not": {{"enum": ["{}"]}}}}}}}})",
        kFlowTypeNames[type], fmt::join(unsuited, R"(", ")"));
  }
  return fmt::format("\"allOf\": [\n        {}\n      ]", rules);
}

constexpr ValueKind kSingleFlowKind = map_with_flow_settings<kSingleFlowKeys>("flow");

}  // namespace

constexpr ValueKind kFlowSettingsKind = settings_of<kFlowSettingKeys>("flow_settings");
constexpr ValueKind kSettingsSuitTypeKind{.name = "settings_suit_type",
                                          .derived_rules = rules_of_flow_types};
constexpr ValueKind kTcpSettingsKind = map_of<kTcpSettingKeys>("tcp_settings");
constexpr ValueKind kFlowDefaultsKind =
    ValueKind{"flow_defaults", kMapOrNothing}.and_settings(kFlowSettingsKind);
constexpr ValueKind kFlowFileKind =
    map_of<kFlowFileKeys>("flow_file", R"("type": ["object", "string"])")
        .and_settings(kFlowSettingsKind);
constexpr ValueKind kFlowsKind{
    "flows",
    R"("if": {"type": ["array", "null"]}, )"
    R"("then": {"items": {"if": {"required": ["file"]}, "then": @, "else": @}}, "else": @)",
    {&kFlowFileKind, &kSingleFlowKind, &kFlowFileKind}};

std::span<const FlowKey> flow_setting_keys() {
  return kFlowSettingKeys;
}

std::span<const FlowKey> tcp_setting_keys() {
  return kTcpSettingKeys;
}

std::span<const FlowKey> single_flow_keys() {
  return kSingleFlowKeys;
}

std::span<const FlowKey> flow_file_keys() {
  return kFlowFileKeys;
}

void check_flow_keys(const YamlNode& map, const FlowSettings& settings) {
  const FlowProfile& profile = settings.profile;
  for (const FlowKey& key : kFlowSettingKeys) {
    const YamlNode* member =
        (key.kind.types & flow_type_bit(profile.type)) == 0 ? map.find(key.name) : nullptr;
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

void write_flows(const Scenario& scenario, const DistributionNames& distributions,
                 const std::map<FlowId, Address>& addresses, const YamlMember& member) {
  YamlEntries entries(member);
  for (std::size_t at = 0; at < scenario.own_flow_count(); ++at) {
    const FlowSpec& flow = scenario.flows[at];
    const FlowProfile& profile = *flow.traffic.profile;
    const auto address = addresses.find(id_at<FlowId>(at));
    const WrittenFlow written{
        profile,
        flow.traffic,
        flow.name,
        scenario.nodes[index(flow.from)].name,
        scenario.nodes[index(flow.to)].name,
        address != addresses.end() ? &address->second : nullptr,
        profile.sizes.points.empty() ? std::string_view() : distributions.at(&profile)};
    if (profile.trace.size() > kLongestOneLineTrace) {
      write_keys<kFlowKeys>(written, entries.next(), "\n    ", flow_type_bit(profile.type));
    } else {
      write_braced<kFlowKeys>(written, entries.next(), flow_type_bit(profile.type));
    }
  }
  entries.finish();
}

void write_tcp_settings(const TcpSpec& tcp, YamlOutput& out) {
  write_braced<kTcpSettingKeys>(WrittenFlow{{.tcp = tcp}, {}}, out);
}

}  // namespace fedsim
