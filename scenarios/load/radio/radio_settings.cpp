#include "scenarios/load/radio/radio_settings.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cctype>

#include "common/text/strings.hpp"
#include "common/units/quantities.hpp"
#include "scenarios/load/read/keys.hpp"
#include "scenarios/load/read/values.hpp"
#include "scenarios/load/yaml/yaml_line.hpp"
#include "scenarios/radio/movement.hpp"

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

constexpr auto kRadioSettingKeys = std::to_array<Key<RadioSettings>>({
    {"propagation",
     [](auto& s, auto& value) { read_enum(s.propagation, value, kPropagationNames); }},
    {"range", [](auto& s, auto& value) { s.range = read_metres(value, 1); }},
    {"sense_range", [](auto& s, auto& value) { s.sense_range = read_metres(value, 1); }},
    {"capture",
     [](auto& s, auto& value) { s.capture_db = read_with_unit(value, {{"dB"}}, 1, 60); }},
    {"frequency",
     [](auto& s, auto& value) {
       s.frequency_mhz = read_with_unit(value, {{"MHz"}, {"GHz", 1e3}}, 1, 1e6);
     }},
    {"antenna_height", [](auto& s, auto& value) { s.antenna_height = read_metres(value, 0.01); }},
    {"rate", [](auto& s, auto& value) { s.rate = read_radio_rate(value); }},
    {"basic_rate", [](auto& s, auto& value) { s.basic_rate = read_radio_rate(value); }},
    {"slot", [](auto& s, auto& value) { s.slot = read_short_time(value, 5us); }},
    {"sifs", [](auto& s, auto& value) { s.sifs = read_short_time(value, 5us); }},
    {"preamble", [](auto& s, auto& value) { s.preamble = read_short_time(value, 5us); }},
    {"window", read_contention_window},
    {"attempts", [](auto& s, auto& value) { read_count(s.attempts, value, 1, kMostAttempts); }},
    {"attempts_after_cts",
     [](auto& s, auto& value) { read_count(s.attempts_after_cts, value, 1, kMostAttempts); }},
    {"rts", read_rts_threshold},
    {"queue", [](auto& s, auto& value) { read_count(s.queue, value, 0, kLongestRadioQueue); }},
    {"routing", [](auto& s, auto& value) { read_enum(s.routing, value, kRadioRoutingNames); }},
    {"hello", [](auto& s, auto& value) { s.hello = read_time(value); }},
});

}  // namespace

double read_metres(const YamlNode& value, double least) {
  return read_with_unit(value, {{"m"}, {"km", 1e3}}, least, kMostMetres);
}

RadioSettings read_radio_settings(const YamlNode& map) {
  const RadioSettings usual;
  RadioSettings settings;
  read_keys(map, kRadioSettingKeys, settings,
            {"movement", "nodes", "waypoint", "seed", "field", "areas", "margin"});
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

void write_radio_settings(const RadioSettings& settings, std::ostream& out) {
  YamlLine line;
  line.clear("\n  ");
  line.add("propagation", kPropagationNames.at(index(settings.propagation)));
  line.add("range", settings.range);
  line.add("sense_range", settings.sense_range);
  line.add("capture", fmt::format("{}dB", settings.capture_db));
  line.add("frequency", fmt::format("{}MHz", settings.frequency_mhz));
  line.add("antenna_height", settings.antenna_height);
  line.add("rate", format_rate(settings.rate));
  line.add("basic_rate", format_rate(settings.basic_rate));
  line.add("slot", settings.slot);
  line.add("sifs", settings.sifs);
  line.add("preamble", settings.preamble);
  line.add("window", fmt::format("[{}, {}]", settings.min_window, settings.max_window));
  line.add("attempts", settings.attempts);
  line.add("attempts_after_cts", settings.attempts_after_cts);
  line.add_unless(RadioSettings::kNoRts, "rts", settings.rts_threshold);
  line.add("queue", settings.queue);
  line.add("routing", kRadioRoutingNames.at(index(settings.routing)));
  line.add("hello", settings.hello);
  out << "  " << line.members() << '\n';
}

}  // namespace fedsim
