#include "scenarios/load/read/link_keys.hpp"

#include <fmt/core.h>

#include "common/units/quantities.hpp"
#include "scenarios/load/read/spellings.hpp"
#include "scenarios/load/read/values.hpp"

namespace fedsim {
namespace {

/// Keeps the cost of any path finite.
constexpr double kMaxLinkWeight = 1e15;
/// Captured packets stay in memory until the run ends.
constexpr std::uint32_t kUsualPcapPackets = 100'000;
constexpr std::uint32_t kMostPcapPackets = 5'000'000;

QueueSpec& queue_of(LinkSettings& settings) {
  return settings.link.properties.queue;
}

/// A bare number counts packets, and a size with a unit counts bytes.
bool counts_bytes(const YamlNode& amount) {
  const std::string& text = amount.scalar();
  return text.find_first_not_of("0123456789.eE+- ") != std::string::npos;
}

void read_queue_amount(std::uint32_t& amount, bool& in_bytes, const YamlNode& value) {
  in_bytes = counts_bytes(value);
  if (in_bytes) {
    read_size(amount, value);
  } else {
    read_count(amount, value);
  }
}

void read_red_threshold(double& threshold, bool& in_bytes, const YamlNode& value) {
  in_bytes = counts_bytes(value);
  threshold = in_bytes ? static_cast<double>(value.parse(parse_size)) : value.parse(parse_number);
  if (threshold <= 0) {
    value.fail("a RED threshold must be above zero");
  }
}

void read_link_weight(LinkSettings& settings, const YamlNode& value) {
  settings.link.weight = value.parse(parse_number);
  if (settings.link.weight <= 0 || settings.link.weight > kMaxLinkWeight) {
    value.fail(fmt::format("must be above zero, and at most {:g}", kMaxLinkWeight));
  }
}

void read_pcap_packets(LinkSettings& settings, const YamlNode& value) {
  std::uint32_t& packets = settings.link.properties.pcap_packets;
  if (value.scalar().find_first_of("0123456789") == std::string::npos) {
    packets = read_flag(value) ? kUsualPcapPackets : 0;
  } else {
    read_count(packets, value, 0, kMostPcapPackets);
  }
}

struct WrittenLink {
  const LinkSpec& link;
  const LinkSpec& usual;  // What a link has that says nothing.
  std::span<const NodeSpec> nodes;

  [[nodiscard]] const QueueSpec& queue() const { return link.properties.queue; }
  [[nodiscard]] const QueueSpec& usual_queue() const { return usual.properties.queue; }
  [[nodiscard]] bool tunes_red() const {
    const RedSpec& red = queue().red;
    return red != usual_queue().red || red.min_threshold > 0 || red.max_threshold > 0;
  }
  [[nodiscard]] bool tunes_codel() const { return queue().codel != usual_queue().codel; }

  void write_amount_if(bool is_wanted, auto amount, const YamlMember& out) const {
    if (is_wanted) {
      out.beside() << amount << (queue().in_bytes ? "B" : "");
    }
  }
};

template <auto Member>
void write_unusual_property(const WrittenLink& w, const YamlMember& out) {
  out.write_unless(w.usual.properties.*Member, w.link.properties.*Member);
}

template <auto Member>
void write_unusual_red(const WrittenLink& w, const YamlMember& out) {
  out.write_unless(w.usual_queue().red.*Member, w.queue().red.*Member);
}

template <auto Member>
void write_red_threshold(const WrittenLink& w, const YamlMember& out) {
  w.write_amount_if(w.queue().red.*Member > 0, w.queue().red.*Member, out);
}

using LinkKey = Key<LinkSettings, WrittenLink>;

constexpr auto kRedKeys = std::to_array<LinkKey>({
    {"min_threshold", "The mean queue at which early drops begin. By default, a sixth of queue.",
     kinds::kAmount.positive(),
     [](auto& s, auto& value) {
       read_red_threshold(queue_of(s).red.min_threshold, s.red_min_in_bytes, value);
     },
     write_red_threshold<&RedSpec::min_threshold>},
    {"max_threshold",
     "The mean queue at which their chance is max_probability. By default, half of queue.",
     kinds::kAmount.positive(),
     [](auto& s, auto& value) {
       read_red_threshold(queue_of(s).red.max_threshold, s.red_max_in_bytes, value);
     },
     write_red_threshold<&RedSpec::max_threshold>},
    {"weight", "The weight of a new sample in the mean queue.",
     kinds::kFraction.positive().usually("0.002"),
     [](auto& s, auto& value) { queue_of(s).red.weight = read_positive_fraction(value); },
     write_unusual_red<&RedSpec::weight>},
    {"max_probability", "The chance of a drop at max_threshold.",
     kinds::kFraction.positive().usually("0.1"),
     [](auto& s, auto& value) { queue_of(s).red.max_probability = read_positive_fraction(value); },
     write_unusual_red<&RedSpec::max_probability>},
    {"mean_packet", "The typical packet size, by which the mean decays on an idle link.",
     kinds::kSize.within(1, UINT16_MAX).usually("1500"),
     [](auto& s, auto& value) { read_size(queue_of(s).red.mean_packet_bytes, value, 1); },
     write_unusual_red<&RedSpec::mean_packet_bytes>},
    {"gentle", "Above max_threshold, the chance rises gradually.", kinds::kFlag.usually("true"),
     [](auto& s, auto& value) { queue_of(s).red.gentle = read_flag(value); },
     write_unusual_red<&RedSpec::gentle>},
});

constexpr auto kCodelKeys = std::to_array<Key<CodelSpec>>({
    {"target", "The acceptable standing delay.", kinds::kTime.usually("5ms"),
     [](auto& codel, auto& value) { codel.target = read_time(value, 1ns); },
     [](auto& codel, auto& out) { out.write(codel.target); }},
    {"interval", "How long the delay may stay above the target.", kinds::kTime.usually("100ms"),
     [](auto& codel, auto& value) { codel.interval = read_time(value, 1ns); },
     [](auto& codel, auto& out) { out.write(codel.interval); }},
});

constexpr ValueKind kPcapCountKind = ValueKind{}.at_most(kMostPcapPackets);
constexpr ValueKind kPcapKind{
    "", R"("if": @, "then": @, "else": @)", {&kinds::kCount, &kPcapCountKind, &kinds::kFlag}};

constexpr auto kLinkSettingKeys = std::to_array<LinkKey>({
    {"rate", "In each direction.", kinds::kRate.usually("1Gbps"),
     [](auto& s, auto& value) { s.link.properties.rate = value.parse(parse_rate); },
     [](auto& w, auto& out) { out.write(w.link.properties.rate); }},
    {"delay", "Propagation delay, one way.", kinds::kTime.usually("1ms"),
     [](auto& s, auto& value) { s.link.properties.delay = read_time(value); },
     [](auto& w, auto& out) { out.write(w.link.properties.delay); }},
    {"queue", "Waiting packets; with a unit, as in 150KB, bytes.", kinds::kSize.usually("1000"),
     [](auto& s, auto& value) {
       read_queue_amount(queue_of(s).limit, queue_of(s).in_bytes, value);
     },
     [](auto& w, auto& out) { w.write_amount_if(true, w.queue().limit, out); }},
    {"framing", "Bytes added to each packet, beyond its headers.",
     kinds::kSize.at_most(UINT16_MAX).usually("0"),
     [](auto& s, auto& value) { read_size(s.link.properties.framing, value); },
     write_unusual_property<&LinkProperties::framing>, "loss"},
    {"loss", "The chance that a packet is lost on the wire.", kinds::kFraction.usually("0"),
     [](auto& s, auto& value) { s.link.properties.loss = value.parse(parse_fraction); },
     write_unusual_property<&LinkProperties::loss>},
    {"weight", "The cost for shortest paths.", kinds::kNumber.positive().usually("1"),
     read_link_weight, [](auto& w, auto& out) { out.write_unless(w.usual.weight, w.link.weight); },
     "codel"},
    {"pcap", "Captures what the link sends: true, or the most packets in each direction.",
     kPcapKind.usually("false"), read_pcap_packets,
     write_unusual_property<&LinkProperties::pcap_packets>},
    {"netflow", "Counts what each connection sends on the link.", kinds::kFlag.usually("false"),
     [](auto& s, auto& value) { s.link.properties.has_netflow = read_flag(value); },
     write_unusual_property<&LinkProperties::has_netflow>},
    {"discipline", "How the queue drops.", one_of(kDisciplineNames).usually("droptail"),
     [](auto& s, auto& value) { read_enum(queue_of(s).discipline, value, kDisciplineNames); },
     [](auto& w, auto& out) {
       const Discipline discipline = w.queue().discipline;
       out.write_if(discipline != w.usual_queue().discipline || w.tunes_red() || w.tunes_codel(),
                    kDisciplineNames.at(index(discipline)));
     }},
    {"ecn", "RED and CoDel mark capable packets instead of dropping them.",
     kinds::kFlag.usually("false"),
     [](auto& s, auto& value) { queue_of(s).ecn = read_flag(value); },
     [](auto& w, auto& out) { out.write_unless(w.usual_queue().ecn, w.queue().ecn); }},
    {"mark_threshold", "Marks capable packets that find this much waiting, as DCTCP needs.",
     kinds::kSize,
     [](auto& s, auto& value) {
       read_queue_amount(queue_of(s).mark_threshold, s.mark_in_bytes, value);
     },
     [](auto& w, auto& out) {
       const std::uint32_t threshold = w.queue().mark_threshold;
       w.write_amount_if(threshold > 0 || w.usual_queue().mark_threshold > 0, threshold, out);
     }},
    {"red", "The settings of discipline: red.", map_of<kRedKeys>("red"),
     [](auto& s, auto& value) { read_keys(value, kRedKeys, s); },
     [](auto& w, auto& out) {
       if (w.tunes_red()) {
         write_braced<kRedKeys>(w, out.beside());
       }
     }},
    {"codel", "The settings of discipline: codel.", map_of<kCodelKeys>("codel"),
     [](auto& s, auto& value) { read_keys(value, kCodelKeys, queue_of(s).codel); },
     [](auto& w, auto& out) {
       if (w.tunes_codel()) {
         write_braced<kCodelKeys>(w.queue().codel, out.beside());
       }
     }},
});

constexpr auto kLinkEndKeys = std::to_array<LinkKey>({
    {"between", "The two nodes, as in [a, b].", pair_of(kinds::kName).required(), nullptr,
     [](auto& w, auto& out) {
       out.beside().tuple(AnyText{w.nodes[index(w.link.a)].name},
                          AnyText{w.nodes[index(w.link.b)].name});
     }},
});

constexpr auto kLinkKeys = joined_keys(kLinkEndKeys, kLinkSettingKeys);
constexpr ValueKind kLinkSettingsKind = settings_of<kLinkSettingKeys>("link_settings");

}  // namespace

constexpr ValueKind kLinkKind = map_of<kLinkEndKeys>("link").and_settings(kLinkSettingsKind);
constexpr ValueKind kLinkDefaultsKind =
    ValueKind{"link_defaults", kMapOrNothing}.and_settings(kLinkSettingsKind);

void read_link_setting_keys(const YamlNode& map, LinkSettings& settings) {
  read_keys(map, kLinkSettingKeys, settings);
}

void read_link_keys(const YamlNode& entry, LinkSettings& settings) {
  read_keys(entry, kLinkKeys, settings);
}

void write_link_defaults(const LinkSpec& defaults, YamlOutput& out) {
  write_braced<kLinkSettingKeys>(WrittenLink{defaults, {}}, out);
}

void write_links(const Scenario& scenario, const LinkSpec& defaults, std::size_t implied_links,
                 const YamlMember& member) {
  YamlEntries entries(member);
  for (std::size_t at = 0; at < scenario.wire_count(); ++at) {
    const LinkSpec& link = scenario.links[at];
    if (at >= implied_links || link.weight != defaults.weight ||
        link.properties != defaults.properties) {
      write_braced<kLinkKeys>(WrittenLink{link, defaults, scenario.nodes}, entries.next());
    }
  }
  entries.finish();
}

}  // namespace fedsim
