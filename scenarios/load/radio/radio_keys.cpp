#include "scenarios/load/radio/radio_keys.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cctype>

#include "common/text/strings.hpp"
#include "common/units/quantities.hpp"
#include "scenarios/load/read/values.hpp"

namespace fedsim {
namespace {

constexpr auto kPropagationNames = std::to_array<std::string_view>({"two_ray", "free_space"});
constexpr auto kRadioRoutingNames = std::to_array<std::string_view>({"aodv", "direct"});
constexpr std::uint32_t kWidestWindow = 65'535;
constexpr std::uint32_t kMostAttempts = 255;
constexpr std::uint32_t kLongestRadioQueue = 10'000;

struct UnitSuffix {
  std::string_view name;
  double factor = 1;
};

/// The first unit holds where none is written.
double read_with_unit(const YamlNode& value, std::initializer_list<UnitSuffix> units, double least,
                      double most) {
  const double number = value.parse([&](std::string_view written) {
    const std::string text = lower_case(written);
    for (auto unit = std::rbegin(units); unit != std::rend(units); ++unit) {
      if (text.ends_with(lower_case(unit->name))) {
        return unit->factor *
               parse_number(trim_blanks(written.substr(0, text.size() - unit->name.size())));
      }
    }
    return parse_number(written);
  });
  if (number < least || number > most) {
    value.fail(fmt::format("must be from {} to {} {}", least, most, units.begin()->name));
  }
  return number;
}

Time read_short_time(const YamlNode& value, Time least) {
  const Time time = read_time(value, least);
  if (time > 1s) {
    value.fail("must be at most 1s");
  }
  return time;
}

BitRate read_radio_rate(const YamlNode& value) {
  const BitRate rate = value.parse(parse_rate);
  if (rate < BitRate(1000)) {
    value.fail("must be at least 1kbps");
  }
  return rate;
}

void read_rts_threshold(RadioSettings& settings, const YamlNode& value) {
  if (!value.scalar().empty() && std::isdigit(static_cast<unsigned char>(value.text[0])) != 0) {
    read_size(settings.rts_threshold, value);
  } else {
    settings.rts_threshold = read_flag(value) ? 0 : RadioSettings::kNoRts;
  }
}

void read_contention_window(RadioSettings& settings, const YamlNode& value) {
  const std::vector<YamlNode> pair = value.tuple(2, 2, "[least, most]");
  read_count(settings.min_window, pair[0], 1, kWidestWindow);
  read_count(settings.max_window, pair[1], settings.min_window, kWidestWindow);
}

void read_waypoint_speeds(WaypointModel& model, const YamlNode& value) {
  constexpr double kSlowest = 0.001;
  const std::vector<YamlNode> speeds =
      value.is_list() ? value.tuple(2, 2, "[least, most]") : std::vector{value, value};
  model.least_speed = read_number(speeds[0], kSlowest, kMostMetresPerSecond);
  model.top_speed = read_number(speeds[1], model.least_speed, kMostMetresPerSecond);
}

constexpr ValueKind kSpeedRangeKind = pair_of(kinds::kNumber);

constexpr auto kWaypointKeys = std::to_array<Key<WaypointModel>>({
    {"speed", "Metres a second: one speed, or [least, most].",
     if_list(kSpeedRangeKind, kinds::kNumber).usually("[1, 20]"), read_waypoint_speeds},
    {"pause", "At each waypoint.", kinds::kTime.usually("0s"),
     [](auto& model, auto& value) { model.pause = read_time(value); }},
});

struct WrittenRadioNode {
  const RadioNode& node;
  std::string_view name;
};

void write_moves(const WrittenRadioNode& w, const YamlMember& member) {
  if (!w.node.moves.empty()) {
    YamlOutput& out = member.beside();
    out.list(w.node.moves,
             [&out](const Move& move) { out.tuple(move.at, move.to.x, move.to.y, move.speed); });
  }
}

constexpr ValueKind kSpotKind = pair_of(kinds::kMetres);
constexpr ValueKind kMoveKind{
    "",
    R"("type": "array", "minItems": 4, "maxItems": 4, "items": [@, @, @, @])",
    {&kinds::kTime, &kinds::kMetres, &kinds::kMetres, &kinds::kNumber}};

constexpr auto kRadioNodeKeys = std::to_array<Key<RadioNode, WrittenRadioNode>>({
    {"name", "By default m and its position in the list.", kinds::kName, nullptr,
     [](auto& w, auto& out) { out.write(AnyText{w.name}); }},
    {"at", "[x, y] at the start.", kSpotKind.required(), nullptr,
     [](auto& w, auto& out) { out.beside().tuple(w.node.start.x, w.node.start.y); }},
    {"moves", "Each is [time, x, y, speed].", list_of(kMoveKind), nullptr, write_moves},
});

struct WrittenRadio {
  const RadioSpec& radio;
  const RadioSettings& settings;
  std::span<const NodeSpec> nodes;
};

void write_radio_nodes(const WrittenRadio& w, const YamlMember& member) {
  YamlOutput& out = member.below();
  for (const RadioNode& node : w.radio.nodes) {
    write_braced<kRadioNodeKeys>(WrittenRadioNode{node, w.nodes[index(node.node)].name},
                                 out << "\n    - ");
  }
}

template <auto Member>
void write_radio_setting(const WrittenRadio& w, const YamlMember& out) {
  out.write(w.settings.*Member);
}

constexpr ValueKind kRadioNodeMapKind = map_of<kRadioNodeKeys>("radio_node");
constexpr ValueKind kRadioNodeKind = if_list(kSpotKind, kRadioNodeMapKind);
constexpr ValueKind kRadioListKind{"", R"("minItems": 1, "items": @)", {&kRadioNodeKind}};
constexpr ValueKind kRadioCountKind = kinds::kCount.within(1, kMostRadios);
constexpr ValueKind kFieldKind{
    "", R"("type": "array", "minItems": 2, "maxItems": 4, "items": @)", {&kinds::kMetres}};
constexpr ValueKind kAreaCountKind = kinds::kCount.within(1, kMostAreas);
constexpr ValueKind kContentionWindowKind = kinds::kCount.within(1, kWidestWindow);
constexpr ValueKind kDecibelsKind{
    "", R"("type": ["number", "string"], "pattern": "^[-+]?<decimal> *([dD][bB])?$")"};
constexpr ValueKind kFrequencyKind{
    "", R"("type": ["number", "string"], "pattern": "^[-+]?<decimal> *([mMgG][hH][zZ])?$")"};
constexpr ValueKind kRtsKind{"", R"("anyOf": [@, @])", {&kinds::kFlag, &kinds::kSize}};

constexpr auto kRadioKeys = std::to_array<Key<RadioSettings, WrittenRadio>>({
    {"movement", "An ns-2 movement file, as from setdest or BonnMotion.", kinds::kName},
    {"nodes", "How many to place at random, or a list of them.",
     if_list(kRadioListKind, kRadioCountKind), nullptr, write_radio_nodes, "hello"},
    {"waypoint", "Moves nodes that are placed at random.", map_of<kWaypointKeys>("waypoint")},
    {"seed", "Of the random places and waypoints.", kinds::kCount.usually("1")},
    {"field", "[width, height] or [left, bottom, right, top].", kFieldKind, nullptr,
     [](auto& w, auto& out) {
       out.beside().tuple(w.radio.low.x, w.radio.low.y, w.radio.high.x, w.radio.high.y);
     }},
    {"areas", "[columns, rows]; each area is a domain.", pair_of(kAreaCountKind).usually("[1, 1]"),
     nullptr, [](auto& w, auto& out) { out.beside().tuple(w.radio.columns, w.radio.rows); }},
    {"margin", "How far beyond its area a domain simulates; by default the sense range.",
     kinds::kMetres, nullptr, [](auto& w, auto& out) { out.write(w.radio.margin); }},
    {"propagation", "How power falls with distance.", one_of(kPropagationNames).usually("two_ray"),
     [](auto& s, auto& value) { read_enum(s.propagation, value, kPropagationNames); },
     [](auto& w, auto& out) { out.write(kPropagationNames.at(index(w.settings.propagation))); }},
    {"range", "How far a frame can be received.", kinds::kMetres.usually("250"),
     [](auto& s, auto& value) { s.range = read_metres(value, 1); },
     write_radio_setting<&RadioSettings::range>},
    {"sense_range", "How far a frame makes the air busy; by default 2.2 times the range.",
     kinds::kMetres, [](auto& s, auto& value) { s.sense_range = read_metres(value, 1); },
     write_radio_setting<&RadioSettings::sense_range>},
    {"capture", "A frame survives if it stays this far above all others.",
     kDecibelsKind.within(1, 60).usually("10dB"),
     [](auto& s, auto& value) { s.capture_db = read_with_unit(value, {{"dB"}}, 1, 60); },
     [](auto& w, auto& out) { out.beside() << w.settings.capture_db << "dB"; }},
    {"frequency", "With the antenna height, it sets the crossover of two rays.",
     kFrequencyKind.at_least(1).usually("914MHz"),
     [](auto& s, auto& value) {
       s.frequency_mhz = read_with_unit(value, {{"MHz"}, {"GHz", 1e3}}, 1, 1e6);
     },
     [](auto& w, auto& out) { out.beside() << w.settings.frequency_mhz << "MHz"; }},
    {"antenna_height", "Above the ground.", kinds::kMetres.usually("1.5"),
     [](auto& s, auto& value) { s.antenna_height = read_metres(value, 0.01); },
     write_radio_setting<&RadioSettings::antenna_height>},
    {"rate", "Of frames to one neighbour.", kinds::kRate.usually("2Mbps"),
     [](auto& s, auto& value) { s.rate = read_radio_rate(value); },
     write_radio_setting<&RadioSettings::rate>},
    {"basic_rate", "Of RTS, CTS, ACK and broadcasts.", kinds::kRate.usually("1Mbps"),
     [](auto& s, auto& value) { s.basic_rate = read_radio_rate(value); },
     write_radio_setting<&RadioSettings::basic_rate>},
    {"slot", "The slot time.", kinds::kTime.usually("20us"),
     [](auto& s, auto& value) { s.slot = read_short_time(value, 5us); },
     write_radio_setting<&RadioSettings::slot>},
    {"sifs", "The gap before an answer.", kinds::kTime.usually("10us"),
     [](auto& s, auto& value) { s.sifs = read_short_time(value, 5us); },
     write_radio_setting<&RadioSettings::sifs>},
    {"preamble", "Before every frame.", kinds::kTime.usually("192us"),
     [](auto& s, auto& value) { s.preamble = read_short_time(value, 5us); },
     write_radio_setting<&RadioSettings::preamble>},
    {"window", "The least and the greatest contention window.",
     pair_of(kContentionWindowKind).usually("[31, 1023]"), read_contention_window,
     [](auto& w, auto& out) { out.beside().tuple(w.settings.min_window, w.settings.max_window); }},
    {"attempts", "Failures after which a link counts as broken.",
     kinds::kCount.within(1, kMostAttempts).usually("7"),
     [](auto& s, auto& value) { read_count(s.attempts, value, 1, kMostAttempts); },
     write_radio_setting<&RadioSettings::attempts>},
    {"attempts_after_cts", "The same, for frames that follow a CTS.",
     kinds::kCount.within(1, kMostAttempts).usually("4"),
     [](auto& s, auto& value) { read_count(s.attempts_after_cts, value, 1, kMostAttempts); },
     write_radio_setting<&RadioSettings::attempts_after_cts>},
    {"rts", "true, or the size above which packets go after RTS and CTS.",
     kRtsKind.usually("false"), read_rts_threshold,
     [](auto& w, auto& out) { out.write_unless(RadioSettings::kNoRts, w.settings.rts_threshold); }},
    {"queue", "Waiting packets in each radio.",
     kinds::kCount.at_most(kLongestRadioQueue).usually("50"),
     [](auto& s, auto& value) { read_count(s.queue, value, 0, kLongestRadioQueue); },
     write_radio_setting<&RadioSettings::queue>},
    {"routing", "direct sends each packet straight to its destination, to study the MAC alone.",
     one_of(kRadioRoutingNames).usually("aodv"),
     [](auto& s, auto& value) { read_enum(s.routing, value, kRadioRoutingNames); },
     [](auto& w, auto& out) { out.write(kRadioRoutingNames.at(index(w.settings.routing))); }},
    {"hello", "How often a radio at which packets arrive greets its neighbours; 0 for never.",
     kinds::kTime.usually("1s"), [](auto& s, auto& value) { s.hello = read_time(value); },
     write_radio_setting<&RadioSettings::hello>},
});

}  // namespace

constexpr ValueKind kRadioKind = map_of<kRadioKeys>("radio");

double read_metres(const YamlNode& value, double least) {
  return read_with_unit(value, {{"m"}, {"km", 1e3}}, least, kMostMetres);
}

RadioSettings read_radio_settings(const YamlNode& map) {
  const RadioSettings usual;
  RadioSettings settings;
  read_keys(map, kRadioKeys, settings);
  if (map.find("sense_range") == nullptr) {
    settings.sense_range = std::min(settings.range * usual.sense_range / usual.range, kMostMetres);
  } else if (settings.sense_range < settings.range) {
    map.member("sense_range").fail(fmt::format("must be at least the range, {} m", settings.range));
  }
  if (map.find("basic_rate") == nullptr) {
    settings.basic_rate = std::min(settings.basic_rate, settings.rate);
  }
  if (settings.preamble < settings.sifs) {
    map.member(map.find("preamble") != nullptr ? "preamble" : "sifs")
        .fail("the preamble must be at least as long as the SIFS");
  }
  return settings;
}

WaypointModel read_waypoint_model(const YamlNode& map) {
  WaypointModel model;
  read_keys(map, kWaypointKeys, model);
  return model;
}

void allow_only_radio_node_keys(const YamlNode& entry) {
  allow_only_keys(entry, kRadioNodeKeys);
}

void write_radio(const Scenario& scenario, const YamlMember& member) {
  if (const RadioSpec* radio = scenario.radio.get()) {
    write_keys<kRadioKeys>(WrittenRadio{*radio, radio->settings, scenario.nodes},
                           member.below() << "\n  ", "\n  ");
  }
}

}  // namespace fedsim
