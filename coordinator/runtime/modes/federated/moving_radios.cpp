#include "coordinator/runtime/modes/federated/moving_radios.hpp"

#include <algorithm>
#include <iterator>
#include <utility>

#include "coordinator/partition/radio_domains.hpp"

namespace fedsim {
namespace {

/// What is left of a widening after each interval.
constexpr double kWideningKept = 0.8;
/// So high that no wire is ever a flow's worst link.
constexpr double kAirUtilization = 1e6;

}  // namespace

MovingRadios::MovingRadios(const RunContext& run)
    : run_(run),
      radio_(*run.scenario.radio),
      domains_(domains_of_areas(run.scenario, run.partition)),
      extra_margins_(domains_.size()) {
  if (!domains_.empty()) {
    planner_.emplace(run.scenario, run.routes);
  }
}

Time MovingRadios::follow(Time start, Time end) {
  if (!planner_) {
    return end;
  }
  start_ = start;
  end_ = run_.options.interval ? end : std::min(end, start + planner_->longest_interval());
  for (double& extra : extra_margins_) {
    extra *= kWideningKept;
  }
  plan_interval();
  return end_;
}

void MovingRadios::widen(const std::vector<bool>& must_run) {
  const double whole_field = radio_.high.x - radio_.low.x + radio_.high.y - radio_.low.y;
  bool is_wider = false;
  for (std::size_t area = 0; area < domains_.size(); ++area) {
    if (must_run[index(domains_[area])]) {
      extra_margins_[area] =
          std::min(2 * extra_margins_[area] + radio_.settings.range, whole_field);
      is_wider = true;
    }
  }
  if (is_wider) {
    plan_interval();
  }
}

void MovingRadios::plan_interval() {
  std::vector<double> margins = extra_margins_;
  for (double& margin : margins) {
    margin += radio_.margin;
  }
  plan_ = planner_->plan(start_, end_, margins, plan_);
  has_changed_ = true;
}

void MovingRadios::predict(std::span<double> utilization) const {
  for (std::size_t flow = 0; flow < run_.scenario.flows.size(); ++flow) {
    const auto id = id_at<FlowId>(flow);
    for (const ArcId arc : run_.routes.round_trip(id)) {
      if (run_.scenario.is_air(arc)) {
        utilization[index(arc)] =
            run_.routes.path(id, Direction::kForward).size() > 1 ? kAirUtilization : 0;
      }
    }
  }
}

void MovingRadios::add_to(FederationPlan& plan) {
  has_changed_ = false;
  const auto is_air = [this](ArcId arc) { return run_.scenario.is_air(arc); };
  for (std::vector<ArcId>& shadows : plan.shadows) {
    std::erase_if(shadows, is_air);
  }
  for (const auto& ends : radio_.air_links) {
    plan.air_owners.push_back(run_.partition.domain_of(radio_.nodes[ends[0]].node));
  }
  plan.areas.resize(plan.shadows.size());
  add_areas(plan);
  for (std::size_t flow = 0; flow < plan.flows.size(); ++flow) {
    const auto path = run_.routes.path(id_at<FlowId>(flow), Direction::kForward);
    if (const auto air = std::ranges::find_if(path, is_air); air != path.end()) {
      plan.flows[flow] = {plan.air_owners[radio_.air_link_of(*air)],
                          path.size() > 1 ? std::optional(*air) : std::nullopt};
    }
  }
}

void MovingRadios::add_areas(FederationPlan& plan) const {
  for (std::size_t area = 0; area < domains_.size(); ++area) {
    AreaPart& part = plan.areas[index(domains_[area])] = plan_.parts[area];
    for (AreaPart::Neighbour& neighbour : part.neighbours) {
      neighbour.domain = domains_[index(neighbour.domain)];
    }
  }
  // Air links come after all wires, so the lists of shadows stay in order.
  for (std::size_t link = 0; link < plan_.homes.size(); ++link) {
    plan.air_owners[link] = domains_[plan_.homes[link]];
    for (const std::uint32_t area : plan_.copies[link]) {
      for (const bool from_b : {false, true}) {
        plan.shadows[index(domains_[area])].push_back(arc_of(radio_.first_air_link + link, from_b));
      }
    }
  }
}

void MovingRadios::complete(Slice& slice, const FederationPlan& plan, bool is_first) const {
  if (std::ranges::count(domains_, slice.domain) > 0) {
    slice.radio = run_.scenario.radio;
    slice.area = std::make_shared<const AreaPart>(plan.areas[index(slice.domain)]);
  }
  if (!is_first) {
    slice.radio.reset();
  }
}

void MovingRadios::ship(const FederationPlan& old, const FederationPlan& plan,
                        Shipments& shipments) const {
  std::vector<DomainId> owners(radio_.nodes.size());
  for (const DomainId domain : domains_) {
    for (const RadioIndex radio : old.areas[index(domain)].owned) {
      owners[radio] = domain;
    }
  }
  for (const DomainId domain : domains_) {
    std::vector<RadioIndex> entering;
    std::ranges::set_difference(plan.areas[index(domain)].closure, old.areas[index(domain)].closure,
                                std::back_inserter(entering));
    for (const RadioIndex radio : entering) {
      shipments.add_radio(owners[radio], domain, radio);
    }
  }
}

}  // namespace fedsim
