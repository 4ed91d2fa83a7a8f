#include "scenarios/routing/plan/failure_schedule.hpp"

#include <algorithm>
#include <set>
#include <utility>

namespace fedsim {

FailureSchedule::FailureSchedule(const Scenario& scenario)
    : scenario_(scenario), spec_(*scenario.routing) {
  read_orders();
  find_outages();
  for (const auto& [link, outages] : outages_) {
    if (scenario.links[link].a != scenario.links[link].b) {
      notice(arc_of(link, false), outages);
      notice(arc_of(link, true), outages);
    }
  }
  for (auto& [router, notices] : notices_) {
    std::ranges::stable_sort(notices, {}, &NoticedLink::at);
  }
}

void FailureSchedule::read_orders() {
  for (const auto& [at, router, order] : spec_.orders) {
    if (const auto* power = std::get_if<SwitchPower>(&order)) {
      mark_from(times_off_[router], at, !power->is_on);
    } else if (const auto* change = std::get_if<Reconfigure>(&order)) {
      later_configs_[router].push_back({at, change->config.get()});
    }
  }
  for (const auto& [router, times_off] : times_off_) {
    lives_[router] = gaps_between(times_off);
  }
}

void FailureSchedule::find_outages() {
  for (const LinkEvent& event : spec_.link_events) {
    mark_from(outages_[event.link], event.at, !event.is_up);
  }
  const auto add = [this](ArcId arc, const TimeSpans& spans) {
    TimeSpans& outages = outages_[static_cast<std::uint32_t>(link_of(arc))];
    outages.insert(outages.end(), spans.begin(), spans.end());
  };
  for (std::uint32_t arc = 0; arc < scenario_.arc_count() && !times_off_.empty(); ++arc) {
    if (const auto off = times_off_.find(scenario_.tail(ArcId{arc})); off != times_off_.end()) {
      add(ArcId{arc}, off->second);
    }
  }
  const auto is_shut_down = [](const Interface& interface) { return interface.is_shut_down; };
  for (std::uint32_t router = 0; router < spec_.routers.size(); ++router) {
    for (const auto& [arc, spans] : spans_of_interfaces(NodeId{router}, is_shut_down)) {
      add(arc, spans);
    }
  }
  for (auto& [link, outages] : outages_) {
    outages = united(std::move(outages));
  }
  std::erase_if(outages_, [](const auto& entry) { return entry.second.empty(); });
}

void FailureSchedule::notice(ArcId arc, const TimeSpans& outages) {
  const NodeId router = scenario_.tail(arc);
  const Time detection = spec_.timers.detection;
  for (const TimeSpan& life : lives(router)) {
    for (const Outage& outage : spans_from(outages, life.start)) {
      const Time down = outage.start <= life.start ? life.start : outage.start + detection;
      if (down >= life.end) {
        break;
      }
      if (outage.start == outage.end) {
        continue;
      }
      notices_[router].push_back({down, {arc, false}});
      if (outage.end + detection < life.end) {
        notices_[router].push_back({outage.end + detection, {arc, true}});
      }
    }
  }
}

std::span<const TimeSpan> FailureSchedule::lives(NodeId router) const {
  static constexpr TimeSpan kAlways{Time{}, kNever};
  const auto found = lives_.find(router);
  return found == lives_.end() ? std::span(&kAlways, 1) : std::span(found->second);
}

std::vector<FailureSchedule::TimedConfig> FailureSchedule::configs(NodeId router) const {
  std::vector<TimedConfig> all{
      {Time{}, spec_.has_bgp() ? spec_.routers[index(router)].get() : nullptr}};
  if (const auto later = later_configs_.find(router); later != later_configs_.end()) {
    all.insert(all.end(), later->second.begin(), later->second.end());
  }
  return all;
}

std::vector<LocalState> FailureSchedule::local_states(NodeId router) const {
  const std::vector<TimedConfig> all_configs = configs(router);
  const auto noticed = notices_.find(router);
  const auto notices =
      noticed == notices_.end() ? std::span<const NoticedLink>() : std::span(noticed->second);
  auto next_config = all_configs.begin();
  auto next_notice = notices.begin();
  const RouterConfig* config = nullptr;
  std::vector<LocalState> states;
  for (const TimeSpan& life : lives(router)) {
    std::set<ArcId> dead;
    for (Time now = life.start; now < life.end;) {
      for (; next_config != all_configs.end() && next_config->at <= now; ++next_config) {
        config = next_config->config;
      }
      for (; next_notice != notices.end() && next_notice->at <= now; ++next_notice) {
        if (next_notice->news.is_up) {
          dead.erase(next_notice->news.arc);
        } else {
          dead.insert(next_notice->news.arc);
        }
      }
      states.push_back({now, now == life.start, config, {dead.begin(), dead.end()}});
      now = std::min(next_config == all_configs.end() ? kNever : next_config->at,
                     next_notice == notices.end() ? kNever : next_notice->at);
    }
  }
  return states;
}

std::map<ArcId, TimeSpans> FailureSchedule::spans_of_interfaces(
    NodeId router, bool (*test)(const Interface&)) const {
  std::map<ArcId, TimeSpans> spans;
  for (const auto& [at, config] : configs(router)) {
    std::set<ArcId> passing;
    for (const Interface& interface : config->interfaces) {
      if (interface.arc != kNoArc && test(interface)) {
        passing.insert(interface.arc);
        spans.try_emplace(interface.arc);
      }
    }
    for (auto& [arc, of_arc] : spans) {
      mark_from(of_arc, at, passing.contains(arc));
    }
  }
  return spans;
}

}  // namespace fedsim
