#include "scenarios/load/export_configs.hpp"

#include <fmt/core.h>
#include <unistd.h>
#include <algorithm>
#include <cerrno>
#include <fstream>
#include <map>
#include <set>
#include <system_error>

#include "common/errors/errors.hpp"
#include "common/errors/interrupt.hpp"
#include "scenarios/import/syntax/words.hpp"
#include "scenarios/model/routing/routing_spec.hpp"
#include "scenarios/router_configs/router_configs.hpp"
#include "scenarios/router_configs/write/frr_config.hpp"

namespace fedsim {
namespace {

constexpr std::size_t kLongestExportedName = 60;
/// Any real route to the prefix wins over it.
constexpr std::uint8_t kAnchorRouteDistance = 254;

std::string exportable_name(std::string name) {
  name.resize(std::min(name.size(), kLongestExportedName));
  const auto is_word = [](char c) { return is_ascii_letter(c) || is_ascii_digit(c); };
  std::ranges::replace_if(
      name, [&](char c) { return !is_word(c) && c != '-' && c != '.'; }, '_');
  return is_word(name.front()) ? name : "r" + name;
}

/// Names that will do stay as they are. Letter case does not tell two apart on every file system.
std::vector<std::string> exportable_names(const std::vector<NodeSpec>& nodes) {
  std::vector<std::string> names(nodes.size());
  std::set<std::string> taken;
  for (std::size_t node = 0; node < nodes.size(); ++node) {
    const std::string& name = nodes[node].name;
    if (exportable_name(name) == name && taken.insert(lower_case(name)).second) {
      names[node] = name;
    }
  }
  for (std::size_t node = 0; node < nodes.size(); ++node) {
    if (names[node].empty()) {
      names[node] = exportable_name(nodes[node].name);
      while (!taken.insert(lower_case(names[node])).second) {
        names[node] += fmt::format("_{}", node);
      }
    }
  }
  return names;
}

std::map<NodeId, std::set<Prefix>> announced_at_start(const RoutingSpec& routing) {
  std::map<NodeId, std::set<Prefix>> announced;
  for (const TimedOrder& timed : routing.orders) {
    const auto* order = std::get_if<Originate>(&timed.order);
    if (order != nullptr && timed.at == Time{} && order->is_announced) {
      announced[timed.router].insert(order->prefix);
    } else if (order != nullptr && timed.at == Time{}) {
      announced[timed.router].erase(order->prefix);
    }
  }
  return announced;
}

RouterConfig standalone_config(RouterConfig router, const std::set<Prefix>& announced) {
  std::erase_if(router.neighbors, [](const NeighborConfig& other) { return other.is_replayed; });
  for (const Prefix prefix : announced) {
    if (std::ranges::count(router.networks, prefix, &AnnouncedNetwork::prefix) == 0) {
      router.networks.push_back({prefix});
    }
    if (router.checks_networks) {
      router.static_routes.push_back({.prefix = prefix, .distance = kAnchorRouteDistance});
    }
  }
  return router;
}

/// Makes a hidden folder beside the destination.
std::filesystem::path stage_export(const std::filesystem::path& folder) {
  if (exists(folder) && !(is_directory(folder) && is_empty(folder))) {
    throw InputError(folder.string(), 0,
                     "exists, and is not an empty folder; choose another --out");
  }
  create_directories(folder.parent_path());
  for (int number = getpid();; ++number) {
    std::filesystem::path staging = folder.parent_path() / fmt::format(".fedsim-{}", number);
    if (create_directory(staging)) {
      return staging;
    }
  }
}

ExportedConfigs write_config_tree(const Scenario& scenario, const std::filesystem::path& folder) {
  const std::vector<std::string> names = exportable_names(scenario.nodes);
  auto announced = announced_at_start(*scenario.routing);
  ExportedConfigs counts{names.size()};
  for (std::size_t node = 0; node < names.size(); ++node) {
    check_interrupt();
    create_directory(folder / names[node]);
    std::ofstream file(folder / names[node] / "frr.conf");
    file << write_frr_config(
        standalone_config(*scenario.routing->routers[node], announced[id_at<NodeId>(node)]),
        names[node]);
    file.close();
    if (!file) {
      throw RunError(fmt::format("cannot write {}/frr.conf: {}", names[node],
                                 std::generic_category().message(errno)));
    }
    counts.renamed += names[node] != scenario.nodes[node].name ? 1 : 0;
  }
  return counts;
}

}  // namespace

ExportedConfigs export_configs(const Scenario& scenario, const std::filesystem::path& folder) {
  if (scenario.routing == nullptr || !scenario.routing->has_bgp()) {
    throw InputError("the scenario has no 'bgp' key, so there are no configurations to export");
  }
  const InterruptScope interrupt_scope;
  std::filesystem::path destination;
  std::filesystem::path staging;
  try {
    destination = weakly_canonical(absolute(folder));
    destination = destination.has_filename() ? destination : destination.parent_path();
    if (destination == std::filesystem::current_path()) {
      throw InputError(folder.string(), 0, "is the current folder; name a new one with --out");
    }
    staging = stage_export(destination);
  } catch (const std::system_error& error) {
    throw InputError(folder.string(), 0, "cannot be written: " + error.code().message());
  }
  try {
    const ExportedConfigs counts = write_config_tree(scenario, staging);
    rename(staging, destination);
    return counts;
  } catch (...) {
    std::error_code ignored;
    remove_all(staging, ignored);
    throw;
  }
}

}  // namespace fedsim
