#include "coordinator/results/compare/stored_routing.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <unordered_map>

#include "bgp/record/convergence.hpp"
#include "common/errors/errors.hpp"
#include "common/text/printable.hpp"
#include "coordinator/results/compare/result_table.hpp"

namespace fedsim {

std::vector<StoredRoute> read_stored_routes(const std::filesystem::path& file,
                                            const Scenario& scenario) {
  std::unordered_map<std::string_view, NodeId> routers;
  for (std::size_t i = 0; i < scenario.nodes.size(); ++i) {
    routers.emplace(scenario.nodes[i].name, id_at<NodeId>(i));
  }
  CsvReader table = open_result_table(file);
  const std::size_t router_column = table.column("router");
  const std::size_t prefix_column = table.column("prefix");
  std::vector<std::size_t> route_columns;
  for (const char* name : {"as_path", "next_hop", "local_pref", "med", "origin", "communities",
                           "large_communities", "weight", "neighbor_address"}) {
    route_columns.push_back(table.column(name));
  }
  std::vector<StoredRoute> routes;
  while (table.next_row()) {
    const auto router = routers.find(table.field(router_column));
    if (router == routers.end()) {
      table.fail("the scenario has no router '" + printable(table.field(router_column)) + "'");
    }
    const std::optional<Prefix> prefix = parse_prefix(table.field(prefix_column));
    if (!prefix) {
      table.fail("'" + printable(table.field(prefix_column)) + "' is not a prefix");
    }
    std::string route;
    for (const std::size_t column : route_columns) {
      route.append(table.field(column)).push_back('\n');
    }
    routes.push_back({router->second, *prefix, std::hash<std::string>{}(route)});
  }
  std::ranges::sort(routes, {}, &StoredRoute::key);
  return routes;
}

std::vector<StoredPhase> read_stored_phases(const std::filesystem::path& file,
                                            const Scenario& scenario) {
  CsvReader table = open_result_table(file);
  const NumberColumn time(table, "time_s");
  const NumberColumn convergence(table, "convergence_s");
  const NumberColumn updates(table, "updates");
  const NumberColumn resets(table, "session_resets");
  const std::size_t event = table.column("event");
  const std::size_t verdict = table.column("verdict");
  std::vector<StoredPhase> phases;
  while (table.next_row()) {
    phases.push_back({time.value(), table.field(event), table.field(verdict),
                      convergence.value_if_any(), updates.count(), resets.count()});
  }
  const std::size_t count = routing_phases(scenario.routing->events, scenario.duration).size();
  if (phases.size() != count) {
    throw InputError(
        file, 0, fmt::format("has {} rows, but the scenario calls for {}", phases.size(), count));
  }
  return phases;
}

}  // namespace fedsim
