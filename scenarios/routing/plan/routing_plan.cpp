#include "scenarios/routing/plan/routing_plan.hpp"

#include <algorithm>
#include <utility>

#include "scenarios/routing/plan/failure_schedule.hpp"
#include "scenarios/routing/plan/flow_tables.hpp"
#include "scenarios/routing/plan/igp_news.hpp"

namespace fedsim {
namespace {

std::vector<TimedOrder> orders_with_news(const Scenario& scenario,
                                         const FailureSchedule& schedule) {
  IgpPlan igp = plan_igp_news(scenario, schedule);
  std::vector<TimedOrder> orders = std::move(igp.splits);
  orders.insert(orders.end(), scenario.routing->orders.begin(), scenario.routing->orders.end());
  for (const auto& [router, notices] : schedule.notices()) {
    for (const auto& [at, news] : notices) {
      orders.push_back({at, router, news});
    }
  }
  for (TimedOrder& order : igp.tables) {
    orders.push_back(std::move(order));
  }
  std::ranges::stable_sort(orders, {}, &TimedOrder::at);
  return orders;
}

}  // namespace

RoutingPlan plan_routing(const Scenario& scenario) {
  const FailureSchedule schedule(scenario);
  RoutingPlan plan;
  for (const auto& [link, outages] : schedule.outages()) {
    for (const Outage& outage : outages) {
      if (outage.start < outage.end) {
        plan.outages[link].push_back(outage);
      }
    }
  }
  if (scenario.routing->has_bgp()) {
    plan.flow_addresses = scenario.routing->flow_addresses;
    plan.orders = orders_with_news(scenario, schedule);
  } else {
    plan.flow_addresses = make_up_addresses(scenario);
    plan.forwarding = plan_flow_tables(scenario, schedule, plan.flow_addresses);
  }
  return plan;
}

}  // namespace fedsim
