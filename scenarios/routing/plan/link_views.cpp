#include "scenarios/routing/plan/link_views.hpp"

#include <algorithm>
#include <set>
#include <utility>

namespace fedsim {

LinkViews::LinkViews(const Scenario& scenario, const FailureSchedule& schedule)
    : scenario_(scenario), changes_(scenario.nodes.size()) {
  std::set<NodeId> ends;
  for (const auto& [link, outages] : schedule.outages()) {
    ends.insert({scenario.links[link].a, scenario.links[link].b});
    if (outages.front().start == Time{}) {
      dead_at_start_.insert(dead_at_start_.end(), {arc_of(link, false), arc_of(link, true)});
    }
  }
  for (const NodeId node : ends) {
    for (LocalState& state : schedule.local_states(node)) {
      if (state.at > Time{}) {
        announcements_.push_back({state.at, node});
        announced_dead_.push_back(std::move(state.dead_arcs));
      }
    }
  }
  std::vector<Adjacency> adjacencies;
  for (std::uint32_t link = 0; link < scenario.links.size(); ++link) {
    if (scenario.links[link].a != scenario.links[link].b) {
      adjacencies.push_back({.link = link});
    }
  }
  flooding_.emplace(scenario, schedule, adjacencies, announcements_);
}

std::uint32_t LinkViews::view_of(const std::vector<ArcId>& dead_arcs) {
  std::vector<std::uint32_t> links;
  links.reserve(dead_arcs.size());
  for (const ArcId arc : dead_arcs) {
    links.push_back(static_cast<std::uint32_t>(link_of(arc)));
  }
  std::ranges::sort(links);
  links.erase(std::unique(links.begin(), links.end()), links.end());
  const auto [entry, is_new] = numbers_.try_emplace(std::move(links), views_.size());
  if (is_new) {
    views_.push_back(&entry->first);
  }
  return entry->second;
}

std::span<const LinkViews::Change> LinkViews::changes(NodeId node) {
  std::vector<Change>& changes = changes_[index(node)];
  if (!changes.empty()) {
    return changes;
  }
  std::vector<ArcId> dead = dead_at_start_;
  for (const TableStep& step : flooding_->steps(node)) {
    if (step.goes_off) {
      dead = dead_at_start_;
    }
    for (const HeardAnnouncement& heard : step.news) {
      const NodeId origin = announcements_[heard.announcement].origin;
      const std::vector<ArcId>& announced = announced_dead_[heard.announcement];
      std::erase_if(dead, [&](ArcId arc) { return scenario_.tail(arc) == origin; });
      dead.insert(dead.end(), announced.begin(), announced.end());
    }
    const std::uint32_t view = step.goes_off ? kNoView : view_of(dead);
    if (changes.empty() || changes.back().view != view) {
      changes.push_back({step.at, view});
    }
  }
  return changes;
}

}  // namespace fedsim
