#include "domain_sim/borders/federated/area_exchange.hpp"

#include <algorithm>
#include <cmath>
#include <unordered_set>

#include "domain_sim/models/radio/radio_field.hpp"

namespace fedsim {
namespace {

/// Two runs of the same radios differ by about this share of their busy time, from chance alone.
constexpr double kAirUseChaos = 0.3;
/// In a shorter interval it is more: one run's TCP may wait for a timeout while the other's sends.
constexpr Time kAirUseSettles = 4s;
constexpr double kMostAirUseChaos = 0.7;

float busy_seconds(const Engine& engine, RadioIndex radio) {
  const RadioField& field = *engine.radios();
  return static_cast<float>(to_seconds(field.aodv().medium().busy_time(radio, engine.clock()) -
                                       field.busy_before[radio]));
}

bool simulates_in_air(const Slice& slice, FlowId id) {
  const std::uint32_t flow = slice.find_flow(id);
  for (std::uint32_t hop = 0; flow != kNoIndex && hop < slice.flows[flow].forward_hops; ++hop) {
    if (const SliceArc& arc = slice.arc(slice.flows[flow], hop); arc.is_air) {
      return arc.is_simulated;
    }
  }
  return false;
}

bool is_home_of(const Slice& slice, FlowId id) {
  const std::uint32_t flow = slice.find_flow(id);
  return flow != kNoIndex && slice.flows[flow].role == FlowRole::kHome;
}

std::vector<FloodEntry> floods_into(const Engine& engine, const AreaPart::Neighbour& neighbour,
                                    Time start) {
  const Slice& slice = engine.layout().slice;
  std::vector<bool> is_shared(slice.radio->nodes.size());
  for (const RadioIndex radio : neighbour.shared) {
    is_shared[radio] = true;
  }
  std::vector<FloodEntry> floods;
  std::unordered_set<std::uint32_t> known;
  for (const FloodEntry& entry : engine.radios()->aodv().request_log) {
    if (is_shared[entry.radio] && known.insert(entry.number).second &&
        is_home_of(slice, entry.flow)) {
      floods.emplace_back(entry).at -= start;
    }
  }
  return floods;
}

/// Differences that chance makes cancel out, and their squares tell how large they are.
struct ChanceSum {
  double sum = 0;
  double squares = 0;

  void add(double difference) {
    sum += difference;
    squares += difference * difference;
  }
  [[nodiscard]] double noise() const { return 2 * std::sqrt(squares); }
};

void review_air_use(const Engine& engine, const Outside& outside, Time length, double precision,
                    Residual& residual) {
  const AreaPart& area = *engine.layout().slice.area;
  double radios = 0;
  double own_s = 0;
  double owners_s = 0;
  for (const auto& [from, summary] : outside.summaries()) {
    for (const AirUse& use : summary.area.radios) {
      if (std::ranges::binary_search(area.watched, use.radio)) {
        ++radios;
        own_s += busy_seconds(engine, use.radio);
        owners_s += use.busy_s;
      }
    }
  }
  if (radios > 0) {
    const double chaos =
        std::clamp(kAirUseChaos * std::sqrt(to_seconds(kAirUseSettles) / to_seconds(length)),
                   kAirUseChaos, kMostAirUseChaos);
    residual.add(Residual::kAirUse, owners_s - own_s,
                 precision * radios * to_seconds(length) + chaos * std::max(own_s, owners_s));
  }
}

/// A copy has less room than the flow's home. If it fares better, the home lacks a way round.
void review_air_flows(const Engine& engine, const Outside& outside, double precision,
                      Residual& residual) {
  const Slice& slice = engine.layout().slice;
  std::map<FlowId, std::vector<AirOutcome>> copies;
  for (const auto& [from, summary] : outside.summaries()) {
    for (const AirOutcome& outcome : summary.area.flows) {
      copies[outcome.flow].push_back(outcome);
    }
  }
  ChanceSum missing;
  ChanceSum late_s;
  double boarded = 0;
  double delay_s = 0;
  for (const AirOutcome& own : engine.radios()->outcomes) {
    if (own.boarded == 0 || !is_home_of(slice, own.flow)) {
      continue;
    }
    boarded += own.boarded;
    delay_s += own.delay_s;
    const std::vector<AirOutcome>& others = copies[own.flow];
    double landed = 0;
    double others_s = 0;
    for (const AirOutcome& other : others) {
      landed += other.landed;
      others_s += other.delay_s;
    }
    if (!others.empty()) {
      missing.add(landed / static_cast<double>(others.size()) - own.landed);
    }
    if (landed > 0) {
      late_s.add(own.delay_s - own.landed * others_s / landed);
    }
  }
  if (delay_s > 0) {
    residual.add(Residual::kAirFlows,
                 std::max({0.0, missing.sum / (precision * boarded + missing.noise()),
                           late_s.sum / (precision * delay_s + late_s.noise())}),
                 1);
  } else if (boarded > 0) {
    residual.add(Residual::kAirFlows, missing.sum, precision * boarded + missing.noise());
  }
}

}  // namespace

void assume_neighbours(Engine& engine, const Outside& outside, Time end) {
  const Slice& slice = engine.layout().slice;
  if (!slice.area) {
    return;
  }
  RadioField& field = *engine.radios();
  Aodv& aodv = field.aodv();
  aodv.logs_requests = true;
  aodv.request_log.clear();
  field.outcomes.clear();
  for (const SliceFlow& flow : slice.flows) {
    field.outcomes.push_back({flow.id});
  }
  field.busy_before.resize(slice.radio->nodes.size());
  for (const RadioIndex radio : slice.area->closure) {
    field.busy_before[radio] = aodv.medium().busy_time(radio, engine.clock());
  }

  // The reports repeat, if they are of a shorter interval.
  const Time period = std::max(from_seconds(outside.length_s()), Time{1});
  std::vector<FloodEntry> floods;
  for (const auto& [from, summary] : outside.summaries()) {
    for (FloodEntry flood : summary.area.floods) {
      if (simulates_in_air(slice, flood.flow) ||
          !std::ranges::binary_search(slice.area->closure, flood.radio)) {
        continue;
      }
      for (flood.at += engine.clock(); flood.at < end; flood.at += period) {
        floods.push_back(flood);
      }
    }
  }
  std::ranges::stable_sort(floods, {}, &FloodEntry::at);
  for (const FloodEntry& flood : floods) {
    aodv.flood(flood.radio, static_cast<std::uint8_t>(flood.ttl), flood.at);
  }
}

void publish_area(const Engine& engine, Time start, std::map<DomainId, Summary>& summaries) {
  const Slice& slice = engine.layout().slice;
  if (!slice.area) {
    return;
  }
  for (const AreaPart::Neighbour& neighbour : slice.area->neighbours) {
    AreaSummary& summary = summaries[neighbour.domain].area;
    for (const RadioIndex radio : neighbour.shared) {
      if (std::ranges::binary_search(slice.area->owned, radio)) {
        summary.radios.push_back({radio, busy_seconds(engine, radio)});
      }
    }
    for (std::size_t flow = 0; flow < slice.flows.size(); ++flow) {
      const AirOutcome& outcome = engine.radios()->outcomes[flow];
      if (slice.flows[flow].home == neighbour.domain && outcome.boarded > 0) {
        summary.flows.push_back(outcome);
      }
    }
    summary.floods = floods_into(engine, neighbour, start);
  }
}

Residual review_area(const Engine& engine, const Outside& outside, Time length, double precision) {
  Residual residual;
  if (engine.layout().slice.area) {
    review_air_use(engine, outside, length, precision, residual);
    review_air_flows(engine, outside, precision, residual);
  }
  return residual;
}

}  // namespace fedsim
