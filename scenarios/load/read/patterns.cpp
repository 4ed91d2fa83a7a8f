#include "scenarios/load/read/patterns.hpp"

#include <fmt/core.h>
#include <algorithm>
#include <cmath>
#include <map>
#include <optional>

#include "common/units/quantities.hpp"
#include "scenarios/load/read/spellings.hpp"
#include "scenarios/load/read/values.hpp"
#include "scenarios/traffic/load_scaling.hpp"
#include "scenarios/traffic/pair_choice.hpp"

namespace fedsim {
namespace {

constexpr std::uint32_t kMostPatternFlows = 1'000'000;
constexpr double kMostPatternLoad = 10;  // Also catches 80 written for 80%.
constexpr double kDefaultLoad = 0.8;
// Default traffic is a few seconds of work, however fast the links are.
constexpr double kDefaultPacketHops = 60e6;
constexpr double kShortestDefaultSeconds = 5;
constexpr double kLongestDefaultSeconds = 300;

struct PatternDraft {
  const Reading& reading;
  PairPattern pattern;
};

void choose_pattern(PairPattern& pattern, PatternKind kind) {
  pattern.kind = kind;
  pattern.max_flows = kind == PatternKind::kDemands ? kMostPatternFlows : PairPattern{}.max_flows;
}

void read_pattern_kind(PatternDraft& draft, const YamlNode& value) {
  choose_pattern(draft.pattern, static_cast<PatternKind>(read_choice(value, kPatternNames)));
  if (draft.pattern.kind == PatternKind::kDemands && draft.pattern.demands.empty()) {
    value.fail("there is no topology file with demands");
  }
}

void read_hot_spots(PatternDraft& draft, const YamlNode& list) {
  list.for_each_entry([&draft](const YamlNode& name) {
    draft.pattern.hot_spots.push_back(draft.reading.node_named(name));
  });
}

constexpr auto kPatternKeys = std::to_array<Key<PatternDraft>>({
    {"pattern",
     "How the load is shared. By default, demands if the topology has any, and else fair.",
     one_of(kPatternNames), read_pattern_kind},
    {"name", "Flows are called NAME-0, NAME-1 and so on.", kinds::kName},
    {"load", "What this pattern offers to its busiest link, as 80% or 0.8.",
     kinds::kRatio.positive().at_most(kMostPatternLoad)},
    {"max_flows", "With more pairs than this, a random sample.",
     kinds::kCount.within(1, kMostPatternFlows).usually("1000"),
     [](auto& d, auto& value) { read_count(d.pattern.max_flows, value, 1, kMostPatternFlows); }},
    {"seed", "The seed of that sample.", kinds::kCount.usually("1")},
    {"hot_spots",
     "hotspot: the nodes that draw traffic.",
     {"", R"("type": "array", "items": @)", {&kinds::kName}},
     read_hot_spots},
    {"hot_share", "hotspot: their share of the traffic.",
     kinds::kFraction.positive().usually("50%"),
     [](auto& d, auto& value) { d.pattern.hot_share = read_positive_fraction(value); }},
});

constexpr ValueKind kOnePatternKind = map_with_flow_settings<kPatternKeys>("pattern");

PairPattern read_pair_pattern(const YamlNode& entry, std::span<const Demand> demands,
                              const Reading& reading) {
  PatternDraft draft{reading, {.demands = demands}};
  PairPattern& pattern = draft.pattern;
  choose_pattern(pattern, demands.empty() ? PatternKind::kFair : PatternKind::kDemands);
  read_in_table_order(entry, kPatternKeys, draft);
  for (const std::string_view key : {"hot_spots", "hot_share"}) {
    if (const YamlNode* member = entry.find(key);
        member != nullptr && pattern.kind != PatternKind::kHotSpot) {
      member->fail("has no effect without 'pattern: hotspot'");
    }
  }
  return pattern;
}

/// Empty if the flows are to keep their own pace: one that the pattern states, or that of bulk TCP.
std::optional<LoadTarget> read_load_target(const YamlNode& entry, FlowType type, PatternKind kind) {
  const bool is_bulk = type == FlowType::kTcp;
  const bool fair = kind == PatternKind::kFair;
  const YamlNode* load = entry.find("load");
  for (const std::string_view pace : {"interval", "rate", "think", "bytes"}) {
    if (entry.find(pace) != nullptr && (pace != "bytes" || is_bulk)) {
      if (load != nullptr) {
        load->place.fail(fmt::format("give 'load' or '{}', not both", pace));
      }
      return std::nullopt;
    }
  }
  if (load == nullptr) {
    return is_bulk ? std::nullopt
                   : std::optional(LoadTarget{kDefaultLoad, fair,
                                              kDefaultPacketHops / kShortestDefaultSeconds});
  }
  const double stated = load->parse(parse_ratio);
  if (stated == 0 || stated > kMostPatternLoad) {
    load->fail(fmt::format("must be above zero and at most {}%; write 80% or 0.8",
                           100 * kMostPatternLoad));
  }
  return LoadTarget{stated, fair};
}

/// Constant sources that all start at once would send in step for ever.
void stagger_constant_sources(std::span<FlowSpec> flows, RandomStream random) {
  for (FlowSpec& flow : flows) {
    Traffic& traffic = flow.traffic;
    if (!traffic.uses_tcp() && traffic.profile->arrivals == Arrivals::kConstant) {
      const Time offset{random.below(traffic.interval.count())};
      traffic.start = std::min({traffic.start + offset, traffic.stop, kMaxTime});
    }
  }
}

class PatternReader {
 public:
  PatternReader(std::span<const Demand> demands, FlowList& flows)
      : demands_(demands), flows_(flows), scenario_(flows.reading.scenario) {}

  /// Returns the packet-hops that the pattern offers in a second, or 0 if it is not scaled.
  double add(const YamlNode& entry) {
    const Traffic traffic = read_traffic(entry);
    const PairPattern pattern = read_pair_pattern(entry, demands_, flows_.reading);
    const std::optional<LoadTarget> target =
        read_load_target(entry, traffic.profile->type, pattern.kind);
    if (target && scenario_.radio) {
      entry.member_or_self("load").fail(
          "radios have no fixed capacity to scale a load to; give a 'rate' or an 'interval'");
    }
    const YamlNode* seed = entry.find("seed");
    const RandomStream random(seed != nullptr ? seed->parse(parse_count) : 1, position_++,
                              Purpose::kTrafficPattern);
    const std::vector<Demand> pairs = choose_pairs(pattern, scenario_, flows_.parts, random);
    if (pairs.empty()) {
      flows_.reading.assumptions.emplace_back(
          "No two end points are connected, so there is no traffic.");
      return 0;
    }
    const std::string_view kind = kPatternNames.at(index(pattern.kind));
    add_flows(pairs, traffic, kind, entry);
    const ReachedLoad reached = target ? scale(pairs, *target, entry) : ReachedLoad{};
    if (target && entry.find("load") == nullptr) {
      flows_.reading.assumptions.push_back(fmt::format(
          "Default traffic: {} {} flows in the '{}' pattern load the busiest link to {:.3g}%.",
          pairs.size(), kFlowTypeNames.at(index(traffic.profile->type)), kind, 100 * reached.load));
    }
    stagger_constant_sources(std::span(scenario_.flows).last(pairs.size()), random.branch(0));
    return reached.hops_per_second;
  }

  void add_list_entry(YamlNode& entry) {
    flows_.reading.overrides.apply("traffic", position_, entry);
    add(entry);
  }

 private:
  Traffic read_traffic(const YamlNode& entry) {
    FlowSettings settings = flows_.defaults;
    if (!settings.states_arrivals) {
      settings.profile.arrivals = Arrivals::kPoisson;
    }
    read_keys(entry, flow_setting_keys(), settings, kPatternKeys);
    check_flow_keys(entry, settings);
    return flows_.maker.make(settings, entry);
  }

  void add_flows(std::span<const Demand> pairs, const Traffic& traffic, std::string_view kind,
                 const YamlNode& entry) {
    const YamlNode* name = entry.find("name");
    const std::string prefix = name != nullptr ? read_name(*name) : std::string(kind);
    std::size_t& count = counts_[prefix];
    for (const Demand& pair : pairs) {
      flows_.add({fmt::format("{}-{}", prefix, count++), pair.from, pair.to, traffic}, entry);
    }
  }

  ReachedLoad scale(std::span<const Demand> pairs, const LoadTarget& target,
                    const YamlNode& entry) {
    try {
      return scale_to_load(scenario_, pairs, target);
    } catch (const InputError& error) {
      entry.member_or_self("load").fail(error.what());
    }
  }

  std::span<const Demand> demands_;
  FlowList& flows_;
  Scenario& scenario_;
  std::size_t position_ = 0;
  std::map<std::string, std::size_t> counts_;  // Of flows, by the start of their names.
};

}  // namespace

constexpr ValueKind kTrafficKind{"traffic",
                                 R"("if": {"type": "array"}, "then": {"items": @}, "else": @)",
                                 {&kOnePatternKind, &kOnePatternKind}};

void read_patterns(const YamlNode& value, std::span<const Demand> demands, FlowList& flows) {
  PatternReader reader(demands, flows);
  if (value.is_list()) {
    value.for_each_entry([&reader](YamlNode& entry) { reader.add_list_entry(entry); });
  } else {
    reader.add(value);
  }
}

void add_default_traffic(const YamlNode& root, std::span<const Demand> demands, FlowList& flows) {
  const double hops_per_second =
      PatternReader(demands, flows).add({.kind = YamlNode::Kind::kMap, .place = root.place});
  if (hops_per_second > 0 && root.find("duration") == nullptr) {
    const double seconds = std::clamp(std::round(kDefaultPacketHops / hops_per_second),
                                      kShortestDefaultSeconds, kLongestDefaultSeconds);
    flows.reading.scenario.duration = from_seconds(seconds);
    flows.reading.assumptions.push_back(
        fmt::format("The run lasts {}s, for about {:.3g} million packet-hops.", seconds,
                    seconds * hops_per_second / 1e6));
  }
}

}  // namespace fedsim
