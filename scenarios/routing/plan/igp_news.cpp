#include "scenarios/routing/plan/igp_news.hpp"

#include <map>
#include <set>
#include <string>
#include <utility>

#include "common/errors/errors.hpp"
#include "common/errors/interrupt.hpp"
#include "scenarios/model/connected_parts.hpp"
#include "scenarios/routing/plan/flooding.hpp"
#include "scenarios/routing/plan/igp_area.hpp"

namespace fedsim {
namespace {

void check_igp_route_total(std::size_t routes) {
  constexpr std::size_t kMaxIgpRoutes = 100'000'000;
  if (routes > kMaxIgpRoutes) {
    throw InputError("link-state routing installs more than " + std::to_string(kMaxIgpRoutes) +
                     " routes in all; use smaller areas or fewer events");
  }
}

/// The links that both ends want in link-state routing at some time.
std::vector<Adjacency> configured_adjacencies(const Scenario& scenario,
                                              const FailureSchedule& schedule) {
  std::map<ArcId, TimeSpans> wanted;
  for (std::uint32_t router = 0; router < scenario.nodes.size(); ++router) {
    wanted.merge(schedule.spans_of_interfaces(NodeId{router}, wants_adjacency));
  }
  std::vector<Adjacency> adjacencies;
  for (const auto& [arc, spans] : wanted) {
    if (const auto back = wanted.find(opposite(arc)); back != wanted.end() && arc < back->first) {
      std::vector<TimeSpan> unconfigured = gaps_between(spans);
      for (const TimeSpan& gap : gaps_between(back->second)) {
        unconfigured.push_back(gap);
      }
      adjacencies.push_back({static_cast<std::uint32_t>(link_of(arc)), std::move(unconfigured)});
    }
  }
  return adjacencies;
}

/// What the routers of all areas say, and when.
struct IgpAdvertisements {
  std::map<NodeId, std::vector<IgpArea::Member>> areas;  // By their first router.
  std::vector<FloodedNews> announcements;
  std::vector<std::uint32_t> versions;  // Of each announcement, among its origin's advertisements.

  void add(NodeId area, NodeId router, const std::vector<LocalState>& states) {
    std::vector<Advertisement> said(1);
    for (const LocalState& state : states) {
      Advertisement next = advertise(state);
      if (state.at == Time{}) {
        said.front() = std::move(next);
      } else if (state.has_just_started || next != said.back()) {
        announcements.push_back({state.at, router});
        versions.push_back(static_cast<std::uint32_t>(said.size()));
        said.push_back(std::move(next));
      }
    }
    areas[area].push_back({router, std::move(said)});
  }
};

IgpAdvertisements collect_advertisements(const Scenario& scenario, const FailureSchedule& schedule,
                                         const std::vector<Adjacency>& adjacencies) {
  std::vector<LinkSpec> links;
  std::set<NodeId> routers;
  for (const Adjacency& adjacency : adjacencies) {
    links.push_back(scenario.links[adjacency.link]);
    routers.insert({links.back().a, links.back().b});
  }
  const ConnectedParts parts(scenario.nodes.size(), links);
  IgpAdvertisements all;
  for (const NodeId router : routers) {
    all.add(parts.part_of(router), router, schedule.local_states(router));
  }
  return all;
}

class IgpPlanWriter {
 public:
  explicit IgpPlanWriter(const IgpAdvertisements& said) : said_(said) {}

  void write(IgpArea& area, NodeId router, std::span<const TableStep> steps,
             std::span<const Time> split_times) {
    area.forget();
    for (std::size_t place = 0; place < steps.size(); ++place) {
      const TableStep& step = steps[place];
      if (step.goes_off) {
        area.forget();
        continue;
      }
      for (const HeardAnnouncement& heard : step.news) {
        area.learn(said_.announcements[heard.announcement].origin,
                   said_.versions[heard.announcement]);
      }
      add(plan_.tables, step.at, router, area.update_table(router, step.at));
      const Time next_step = place + 1 < steps.size() ? steps[place + 1].at : kNever;
      for (auto split = std::ranges::upper_bound(split_times, step.at);
           split != split_times.end() && *split <= next_step; ++split) {
        add(plan_.splits, *split, router, area.update_table(router, *split));
      }
    }
  }

  [[nodiscard]] IgpPlan take() { return std::move(plan_); }

 private:
  void add(std::vector<TimedOrder>& orders, Time at, NodeId router, std::vector<IgpRoute> routes) {
    if (!routes.empty()) {
      check_igp_route_total(route_total_ += routes.size());
      routes.shrink_to_fit();
      orders.push_back({at, router, IgpNews{std::move(routes)}});
    }
  }

  const IgpAdvertisements& said_;
  IgpPlan plan_;
  std::size_t route_total_ = 0;
};

}  // namespace

IgpPlan plan_igp_news(const Scenario& scenario, const FailureSchedule& schedule) {
  const std::vector<Adjacency> adjacencies = configured_adjacencies(scenario, schedule);
  if (adjacencies.empty()) {
    return {};
  }
  const IgpAdvertisements said = collect_advertisements(scenario, schedule, adjacencies);
  const Flooding flooding(scenario, schedule, adjacencies, said.announcements);
  const SubnetBlocks blocks(*scenario.routing);
  IgpPlanWriter writer(said);
  for (const auto& [first_router, members] : said.areas) {
    IgpArea area(scenario, members, blocks);
    const std::vector<Time> split_times = area.split_times();
    for (const IgpArea::Member& member : members) {
      check_interrupt();
      writer.write(area, member.router, flooding.steps(member.router), split_times);
    }
  }
  return writer.take();
}

}  // namespace fedsim
