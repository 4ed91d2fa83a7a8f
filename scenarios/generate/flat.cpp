// One large routing domain, after Liu and Chien's experiments with MaSSF.

#include <fmt/core.h>

#include "scenarios/generate/building.hpp"
#include "scenarios/generate/generator_settings.hpp"
#include "scenarios/generate/kinds.hpp"
#include "scenarios/generate/plane.hpp"
#include "scenarios/generate/web_hosts.hpp"

namespace fedsim {
namespace {

/// Each router draws its town. Skewed sizes fall with the square root of the town's rank.
std::vector<NodeId> place_routers_in_towns(Scenario& scenario, std::size_t count, bool skewed,
                                           RandomStream& random) {
  constexpr std::size_t kRoutersPerTown = 20;
  constexpr double kTownReachKm = 20;
  std::vector<Position> towns(1 + count / kRoutersPerTown);
  for (Position& town : towns) {
    town = random_place(random);
  }
  std::vector<NodeId> routers;
  for (std::size_t i = 0; i < count; ++i) {
    const double draw = random.uniform();
    const double share = skewed ? draw * draw : draw;
    const auto rank = static_cast<std::size_t>(share * static_cast<double>(towns.size()));
    routers.push_back(
        append_node(scenario, {.name = fmt::format("r{}", i),
                               .position = random_place_near(towns[rank], kTownReachKm, random)}));
  }
  return routers;
}

void build_flat_network(const GeneratorSettings& settings, Scenario& scenario) {
  const std::size_t count = settings.count("routers", 1);
  const std::size_t links_per_router = settings.count("links-per-router", 1, 16);
  const bool skewed = settings.choice("town-sizes", {"even", "skewed"}) == "skewed";
  const BitRate rate = settings.rate("rate");
  const WebHosts hosts(settings);
  check_generated_size(static_cast<double>(count + hosts.count()),
                       static_cast<double>(count * links_per_router + hosts.count()));
  RandomStream random = stream_for(GeneratedPart::kNetwork, scenario);
  const std::vector<NodeId> routers = place_routers_in_towns(scenario, count, skewed, random);
  grow_power_law(scenario, routers.front(), links_per_router, rate, random);
  hosts.add_to(scenario, routers);
}

}  // namespace

Generator flat_generator() {
  return {
      "flat", "power-law routers on a plane, with hosts and web traffic",
      WebHosts::with_options({{"routers", "1000", "routers"},
                              {"links-per-router", "2", "links that each router adds"},
                              {"town-sizes", "even", "even, or skewed towards a few large towns"},
                              {"rate", "1Gbps", "rate of the links between routers"}}),
      build_flat_network};
}

}  // namespace fedsim
