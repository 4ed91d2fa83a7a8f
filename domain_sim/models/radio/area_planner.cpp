#include "domain_sim/models/radio/area_planner.hpp"

#include <algorithm>
#include <cmath>
#include <iterator>
#include <map>
#include <numeric>

#include "domain_sim/models/radio/way_finder.hpp"
#include "scenarios/radio/areas.hpp"
#include "scenarios/routing/predicted_load.hpp"

namespace fedsim {
namespace {

/// After a flow's stop, its packets may wait this long for a route.
constexpr Time kAirAfterStop = 30s;
/// An interval is looked at so often that no radio moves more than its range, within reason.
constexpr double kMostLooks = 16;
/// Several hops of a flow share the air, so this load takes about a quarter of it.
constexpr double kHeavyAirLoad = 0.05;

}  // namespace

class AreaPlanner::Draft {
 public:
  Draft(const AreaPlanner& planner, Time start, Time end, std::span<const double> margins)
      : planner_(planner),
        radio_(planner.radio_),
        start_(start),
        end_(end),
        margins_(margins),
        closeness_(margins.size(), std::vector<Closeness>(radio_.nodes.size())),
        plan_{.parts = std::vector<AreaPart>(margins.size()),
              .copies = std::vector<std::vector<std::uint32_t>>(radio_.air_links.size())} {}

  AreaPlan make(const AreaPlan& last) {
    plan_.homes = last.homes;
    for (std::size_t link = plan_.homes.size(); link < radio_.air_links.size(); ++link) {
      plan_.homes.push_back(area_at(radio_, radio_.nodes[radio_.air_links[link][0]].start));
    }
    const double travel = planner_.tracks_.top_speed * to_seconds(end_ - start_);
    const auto looks =
        static_cast<int>(std::clamp(std::ceil(travel / radio_.settings.range), 1.0, kMostLooks));
    for (int look = 0; look < looks; ++look) {
      WayFinder finder(planner_.tracks_, radio_.settings.range,
                       start_ + (end_ - start_) / (2 * looks) * (2 * look + 1));
      add_margins(finder);
      add_ways(finder, look == 0);
    }
    list_radios();
    list_neighbours();
    return std::move(plan_);
  }

 private:
  enum class Closeness : std::uint8_t { kOutside, kMargin, kWatched };

  void include(std::uint32_t area, RadioIndex radio, Closeness closeness) {
    closeness_[area][radio] = std::max(closeness_[area][radio], closeness);
  }

  void include_near(WayFinder& finder, std::uint32_t area, RadioIndex radio, double reach) {
    finder.visit_near(radio, reach,
                      [&](RadioIndex near) { include(area, near, Closeness::kMargin); });
  }

  [[nodiscard]] std::size_t count_included(std::uint32_t area,
                                           std::span<const RadioIndex> way) const {
    return std::ranges::count_if(
        way, [&](RadioIndex radio) { return closeness_[area][radio] != Closeness::kOutside; });
  }

  void add_margins(const WayFinder& finder) {
    for (std::uint32_t area = 0; area < margins_.size(); ++area) {
      const double squared_margin = margins_[area] * margins_[area];
      const double squared_range = radio_.settings.range * radio_.settings.range;
      for (RadioIndex radio = 0; radio < radio_.nodes.size(); ++radio) {
        if (const double squared = squared_distance_to_area(radio_, area, finder.spot(radio));
            squared <= squared_margin) {
          include(area, radio, squared <= squared_range ? Closeness::kWatched : Closeness::kMargin);
        }
      }
    }
  }

  void add_ways(WayFinder& finder, bool may_move_homes) {
    std::vector<std::vector<RadioIndex>> ways(radio_.air_links.size());
    for (std::size_t link = 0; link < ways.size(); ++link) {
      const auto [a, b] = radio_.air_links[link];
      const LinkUse& use = planner_.uses_[link];
      if (use.start < end_ && use.end > start_) {
        ways[link] = finder.way(a, b);
        add_way(finder, link, ways[link], may_move_homes && !use.leads_to_wires);
      }
      include(plan_.homes[link], a, Closeness::kMargin);
      include(plan_.homes[link], b, Closeness::kMargin);
    }
    add_heavy_ways(finder, ways);
    // A flow that lies in a closure anyway costs little there, and loads the radios that matter.
    for (std::size_t link = 0; link < ways.size(); ++link) {
      for (std::uint32_t area = 0; area < margins_.size() && !ways[link].empty(); ++area) {
        if (count_included(area, ways[link]) == ways[link].size()) {
          add_copy(link, area);
        }
      }
    }
  }

  /// Where the air is full, its busy time cannot show that a flow is missing.
  void add_heavy_ways(WayFinder& finder, std::span<const std::vector<RadioIndex>> ways) {
    std::vector<std::pair<std::uint32_t, RadioIndex>> additions;
    for (std::size_t link = 0; link < ways.size(); ++link) {
      if (planner_.uses_[link].load < kHeavyAirLoad) {
        continue;
      }
      for (std::uint32_t area = 0; area < margins_.size(); ++area) {
        if (count_included(area, ways[link]) > 0) {
          for (const RadioIndex radio : ways[link]) {
            additions.emplace_back(area, radio);
          }
        }
      }
    }
    for (const auto& [area, radio] : additions) {
      include_near(finder, area, radio, radio_.settings.range);
    }
  }

  void add_way(WayFinder& finder, std::size_t link, const std::vector<RadioIndex>& way,
               bool may_move_home) {
    std::map<std::uint32_t, std::size_t> radios_in;
    for (const RadioIndex radio : way) {
      ++radios_in[area_at(radio_, finder.spot(radio))];
    }
    std::uint32_t& home = plan_.homes[link];
    radios_in.try_emplace(home);
    for (const auto& [area, radios] : radios_in) {
      home = may_move_home && radios > radios_in.at(home) ? area : home;
    }
    for (const auto& [area, radios] : radios_in) {
      if (area != home && radios == 0) {
        continue;
      }
      const double reach = area == home ? margins_[area] : radio_.settings.range;
      for (const RadioIndex radio : way) {
        if (area_at(radio_, finder.spot(radio)) != area) {
          include_near(finder, area, radio, reach);
        }
      }
    }
  }

  void add_copy(std::size_t link, std::uint32_t area) {
    if (area != plan_.homes[link] && std::ranges::count(plan_.copies[link], area) == 0) {
      plan_.copies[link].push_back(area);
    }
  }

  void list_radios() {
    for (RadioIndex radio = 0; radio < radio_.nodes.size(); ++radio) {
      const std::uint32_t owner = area_at(radio_, planner_.tracks_.of_radio[radio].at(start_));
      plan_.parts[owner].owned.push_back(radio);
      closeness_[owner][radio] = Closeness::kMargin;
    }
    for (std::size_t area = 0; area < margins_.size(); ++area) {
      for (RadioIndex radio = 0; radio < radio_.nodes.size(); ++radio) {
        if (closeness_[area][radio] != Closeness::kOutside) {
          plan_.parts[area].closure.push_back(radio);
        }
        if (closeness_[area][radio] == Closeness::kWatched) {
          plan_.parts[area].watched.push_back(radio);
        }
      }
    }
  }

  void list_neighbours() {
    for (std::uint32_t area = 0; area < margins_.size(); ++area) {
      AreaPart& part = plan_.parts[area];
      for (std::uint32_t other = 0; other < margins_.size(); ++other) {
        if (are_neighbours(radio_, area, other)) {
          part.neighbours.push_back({id_at<DomainId>(other)});
          std::ranges::set_intersection(part.closure, plan_.parts[other].closure,
                                        std::back_inserter(part.neighbours.back().shared));
        }
      }
    }
  }

  const AreaPlanner& planner_;
  const RadioSpec& radio_;
  Time start_;
  Time end_;
  std::span<const double> margins_;
  std::vector<std::vector<Closeness>> closeness_;  // By area and radio.
  AreaPlan plan_;
};

AreaPlanner::AreaPlanner(const Scenario& scenario, const Routes& routes)
    : radio_(*scenario.radio), tracks_(radio_), uses_(radio_.air_links.size()) {
  const std::vector<double> packet_rates = predict_packet_rates(scenario, routes);
  for (std::size_t flow = 0; flow < scenario.flows.size(); ++flow) {
    const auto path = routes.path(id_at<FlowId>(flow), Direction::kForward);
    const Traffic traffic = scenario.traffic_of(id_at<FlowId>(flow));
    for (const ArcId arc : path) {
      if (scenario.is_air(arc)) {
        LinkUse& use = uses_[radio_.air_link_of(arc)];
        use.start = std::min(use.start, traffic.start);
        use.end = std::max(use.end, traffic.uses_tcp() ? kNever : traffic.stop + kAirAfterStop);
        // A transfer's mean rate hides that it takes all it can while it lasts.
        use.load += traffic.profile->type == FlowType::kTcp
                        ? 1
                        : packet_rates[flow] * 8 * data_packet_bytes(traffic) /
                              radio_.settings.rate.bits_per_second();
        use.leads_to_wires = path.size() > 1;
      }
    }
  }
}

Time AreaPlanner::longest_interval() const {
  return std::clamp<Time>(from_seconds(radio_.settings.range / 2 / tracks_.top_speed), 1s,
                          kMaxTime);
}

AreaPlan AreaPlanner::plan(Time start, Time end, std::span<const double> margins,
                           const AreaPlan& last) const {
  return Draft(*this, start, end, margins).make(last);
}

}  // namespace fedsim
