#include "scenarios/routing/plan/link_views.hpp"

#include <map>
#include <utility>

#include "common/errors/interrupt.hpp"
#include "scenarios/routing/plan/flooding.hpp"

namespace fedsim {
namespace {

/// What the ends of failing links say of them.
struct DeadArcReports {
  std::map<NodeId, std::vector<ArcId>> at_start;
  std::vector<FloodedNews> announcements;
  std::vector<std::vector<ArcId>> announced;  // Beside `announcements`.
};

DeadArcReports report_dead_arcs(const Scenario& scenario, const FailureSchedule& schedule) {
  DeadArcReports reports;
  for (const auto& [link, outages] : schedule.outages()) {
    for (const ArcId arc : {arc_of(link, false), arc_of(link, true)}) {
      std::vector<ArcId>& dead = reports.at_start[scenario.tail(arc)];
      if (outages.front().start == Time{}) {
        dead.push_back(arc);
      }
    }
  }
  for (const auto& [node, dead] : reports.at_start) {
    for (LocalState& state : schedule.local_states(node)) {
      if (state.at > Time{}) {
        reports.announcements.push_back({state.at, node});
        reports.announced.push_back(std::move(state.dead_arcs));
      }
    }
  }
  return reports;
}

std::vector<Adjacency> all_links_as_adjacencies(const Scenario& scenario) {
  std::vector<Adjacency> adjacencies;
  for (std::uint32_t link = 0; link < scenario.links.size(); ++link) {
    if (scenario.links[link].a != scenario.links[link].b) {
      adjacencies.push_back({.link = link});
    }
  }
  return adjacencies;
}

/// The last report that a node holds of each other one. A link is out if either end says so.
class DeadArcDatabase {
 public:
  DeadArcDatabase(const Scenario& scenario, const DeadArcReports& reports, ViewTree& views)
      : reports_(reports),
        views_(views),
        held_(scenario.nodes.size()),
        dead_ends_(scenario.links.size()) {
    forget();
  }

  /// Goes back to the reports of time zero.
  void forget() {
    for (const auto& [origin, dead] : reports_.at_start) {
      hold(origin, dead);
    }
  }
  void learn(std::uint32_t announcement) {
    hold(reports_.announcements[announcement].origin, reports_.announced[announcement]);
  }

 private:
  void hold(NodeId origin, std::span<const ArcId> dead) {
    for (const ArcId arc : dead) {
      if (dead_ends_[link_of(arc)]++ == 0) {
        views_.flip(static_cast<std::uint32_t>(link_of(arc)));
      }
    }
    for (const ArcId arc : std::exchange(held_[index(origin)], dead)) {
      if (--dead_ends_[link_of(arc)] == 0) {
        views_.flip(static_cast<std::uint32_t>(link_of(arc)));
      }
    }
  }

  const DeadArcReports& reports_;
  ViewTree& views_;
  std::vector<std::span<const ArcId>> held_;  // By origin.
  std::vector<std::uint8_t> dead_ends_;       // By link.
};

}  // namespace

LinkViews::LinkViews(const Scenario& scenario, const FailureSchedule& schedule)
    : changes_(scenario.nodes.size()) {
  const DeadArcReports reports = report_dead_arcs(scenario, schedule);
  const Flooding flooding(scenario, schedule, all_links_as_adjacencies(scenario),
                          reports.announcements);
  ViewTree tree;
  DeadArcDatabase database(scenario, reports, tree);
  std::vector<Change> changes;
  for (std::uint32_t node = 0; node < changes_.size(); ++node) {
    check_interrupt();
    changes.clear();
    database.forget();
    for (const TableStep& step : flooding.steps(NodeId{node})) {
      if (step.goes_off) {
        database.forget();
      }
      for (const HeardAnnouncement& heard : step.news) {
        database.learn(heard.announcement);
      }
      const std::uint32_t view = step.goes_off ? kNoView : tree.present_view();
      if (changes.empty() || changes.back().view != view) {
        changes.push_back({step.at, view});
      }
    }
    changes_[node] = changes;
  }
  ViewTour tour = tree.tour();
  flips_ = std::move(tour.flips);
  for (std::vector<Change>& of_node : changes_) {
    for (Change& change : of_node) {
      change.view = change.view == kNoView ? kNoView : tour.places[change.view];
    }
  }
}

}  // namespace fedsim
