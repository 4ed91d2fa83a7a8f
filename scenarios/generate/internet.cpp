// Many ASes, each with routers inside.

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <sstream>

#include "scenarios/generate/as_graph.hpp"
#include "scenarios/generate/building.hpp"
#include "scenarios/generate/generator_settings.hpp"
#include "scenarios/generate/kinds.hpp"
#include "scenarios/generate/plane.hpp"
#include "scenarios/generate/web_hosts.hpp"
#include "scenarios/load/load_scenario.hpp"
#include "scenarios/load/routing/routing_source.hpp"

namespace fedsim {
namespace {

constexpr std::size_t kLinksPerAsRouter = 2;

struct AsTierShape {
  std::size_t size;  // In stubs' numbers of routers.
  double reach_km;
  double rate_factor;
  double provider_weight;
  double peer_weight;
};

// With these weights, shortest paths are valley-free. Between two regional ASes, a peering (15,000)
// beats the way over the core (20,000 or 22,000), which beats two peerings (30,000) or a stub
// (40,000). Links inside an AS weigh 1, too little to change that order.
constexpr std::array<AsTierShape, 3> kAsTierShapes{{
    {.size = 4, .reach_km = kPlaneSideKm, .rate_factor = 10, .peer_weight = 2'000},
    {.size = 2,
     .reach_km = 600,
     .rate_factor = 4,
     .provider_weight = 10'000,
     .peer_weight = 15'000},
    {.size = 1, .reach_km = 20, .rate_factor = 1, .provider_weight = 20'000},
}};

const AsTierShape& shape_of(const GeneratedAs& as) {
  return kAsTierShapes.at(static_cast<std::size_t>(as.tier));
}

class InternetBuilder {
 public:
  InternetBuilder(const GeneratorSettings& settings, Scenario& scenario, RandomStream random)
      : scenario_(scenario),
        random_(random),
        stub_size_(settings.count("routers-per-stub", 1, 10'000)),
        stub_rate_(settings.rate("rate")) {}

  void check_size(const std::vector<GeneratedAs>& graph, std::size_t hosts) const {
    std::size_t nodes = hosts;
    std::size_t links = hosts;
    for (const GeneratedAs& as : graph) {
      const std::size_t routers = stub_size_ * shape_of(as).size;
      nodes += routers;
      links += kLinksPerAsRouter * (routers - 1) + as.providers.size() + as.peers.size();
    }
    check_generated_size(static_cast<double>(nodes), static_cast<double>(links));
  }

  /// Returns the routers of the new AS.
  const std::vector<NodeId>& add(const GeneratedAs& as) {
    const AsTierShape& shape = shape_of(as);
    const BitRate rate =
        std::min(kMaxRate, BitRate{stub_rate_.bits_per_second() * shape.rate_factor});
    const Position centre = centre_of(as);
    const auto as_number = static_cast<std::uint32_t>(routers_.size() + 1);
    std::vector<NodeId>& own = routers_.emplace_back();
    while (own.size() < stub_size_ * shape.size) {
      own.push_back(
          append_node(scenario_, {.name = fmt::format("as{}_r{}", as_number, own.size()),
                                  .as_number = as_number,
                                  .position = random_place_near(centre, shape.reach_km, random_)}));
    }
    grow_power_law(scenario_, own.front(), kLinksPerAsRouter, rate, random_);
    for (const std::size_t provider : as.providers) {
      connect(any_of(own), provider, rate, shape.provider_weight);
    }
    for (const std::size_t peer : as.peers) {
      connect(any_of(own), peer, rate, shape.peer_weight);
    }
    return own;
  }

 private:
  NodeId any_of(const std::vector<NodeId>& routers) {
    return routers[random_.below(routers.size())];
  }

  /// A customer settles in the region of one of its first provider's routers.
  Position centre_of(const GeneratedAs& as) {
    constexpr double kRegionReachKm = 500;
    if (as.providers.empty()) {
      return random_place(random_);
    }
    const NodeSpec& router = scenario_.nodes[index(any_of(routers_[as.providers.front()]))];
    return random_place_near(router.position.value_or(Position{}), kRegionReachKm, random_);
  }

  void connect(NodeId border, std::size_t other_as, BitRate rate, double weight) {
    const NodeId nearest = std::ranges::min(routers_[other_as], {}, [&](NodeId router) {
      return plane_distance_km(scenario_, border, router);
    });
    append_fibre(scenario_, nearest, border, rate, weight);
  }

  Scenario& scenario_;
  RandomStream random_;
  std::size_t stub_size_;
  BitRate stub_rate_;
  std::vector<std::vector<NodeId>> routers_;
};

void build_internet(const GeneratorSettings& settings, Scenario& scenario) {
  const std::size_t count = settings.count("ases", 2);
  // The first AS after the core is a stub, and the hosts need one.
  const std::size_t core = std::min<std::size_t>(settings.count("core", 1, 100), count - 1);
  const WebHosts hosts(settings);
  RandomStream random = stream_for(GeneratedPart::kNetwork, scenario);
  const std::vector<GeneratedAs> graph = grow_as_graph(count, core, random);
  InternetBuilder builder(settings, scenario, random);
  builder.check_size(graph, hosts.count());
  std::vector<NodeId> stub_routers;
  for (const GeneratedAs& as : graph) {
    const std::vector<NodeId>& routers = builder.add(as);
    if (as.tier == AsTier::kStub) {
      stub_routers.insert(stub_routers.end(), routers.begin(), routers.end());
    }
  }
  hosts.add_to(scenario, stub_routers);
  if (!settings.text("bgp").empty()) {
    // With the usual 30 s, the run would be over before most routes arrive.
    std::ostringstream keys;
    keys << "bgp:\n  mrai: 0s\n";
    write_relationships(relationships_of(graph), keys);
    scenario = with_routing(std::move(scenario), keys.str());
  }
  if (const std::string& file = settings.text("write-relationships"); !file.empty()) {
    write_as_relationships(graph, file);
  }
}

}  // namespace

Generator internet_generator() {
  return {"internet", "core, regional and stub ASes with routers inside, and web traffic",
          WebHosts::with_options(
              {{"ases", "30", "autonomous systems, each a domain"},
               {"core", "4", "ASes in the core clique; at most all but one"},
               {"routers-per-stub", "4",
                "routers in a stub AS; regional ASes have 2 times as many, core ASes 4"},
               {"rate", "1Gbps",
                "rate of a stub's links; regional links have 4 times that, core links 10"},
               {"bgp", "", "route by BGP, with the policy of customers, peers and providers", true},
               {"write-relationships", "",
                "file to write the providers and peers to, in CAIDA's format"}}),
          build_internet};
}

}  // namespace fedsim
