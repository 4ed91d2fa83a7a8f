#include "scenarios/generate/web_hosts.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <memory>

#include "scenarios/generate/building.hpp"
#include "scenarios/generate/generator_settings.hpp"

namespace fedsim {
namespace {

/// A Pareto distribution of shape 1.2, cut off at 4,096 times its least size.
SizeDistribution heavy_tailed_sizes(double mean_bytes) {
  constexpr double kShape = 1.2;
  constexpr int kDoublings = 12;
  SizeDistribution sizes;
  for (int step = 0; step <= kDoublings; ++step) {
    const double size = 1 << step;
    const double above = step == kDoublings ? 0 : portable_pow(size, -kShape);
    sizes.points.push_back({size, std::round(1e6 * (1 - above)) / 1e6});
  }
  const double scale = mean_bytes / sizes.mean();
  for (SizeDistribution::Point& point : sizes.points) {
    point.bytes = std::round(point.bytes * scale);
  }
  return sizes;
}

}  // namespace

std::vector<GeneratorOption> WebHosts::with_options(std::vector<GeneratorOption> own) {
  own.insert(own.end(), {{"hosts", "500", "web clients and servers"},
                         {"server-share", "20%", "share of the hosts that are servers"},
                         {"think", "5s", "mean time between a response and the next request"},
                         {"mean-size", "50KB", "mean size of a response"},
                         {"host-rate", "100Mbps", "rate of a host's link"},
                         {"host-delay", "100us", "delay of a host's link"}});
  return own;
}

WebHosts::WebHosts(const GeneratorSettings& settings)
    : count_(settings.count("hosts", 2)),
      server_share_(settings.fraction("server-share")),
      access_{settings.rate("host-rate"), settings.time("host-delay")} {
  const auto mean_bytes = static_cast<double>(settings.size("mean-size", 100, 1'000'000'000'000));
  auto profile = std::make_shared<FlowProfile>();
  profile->type = FlowType::kWeb;
  profile->sizes = heavy_tailed_sizes(mean_bytes);
  traffic_ = {.profile = std::move(profile), .interval = settings.positive_time("think")};
}

void WebHosts::add_to(Scenario& scenario, std::span<const NodeId> routers) const {
  RandomStream placing = stream_for(GeneratedPart::kHosts, scenario);
  RandomStream choosing = stream_for(GeneratedPart::kTraffic, scenario);
  const std::size_t servers = std::clamp<std::size_t>(
      std::llround(server_share_ * static_cast<double>(count_)), 1, count_ - 1);
  const std::size_t first_server = scenario.nodes.size();
  for (std::size_t i = 0; i < count_; ++i) {
    const NodeId router = routers[placing.below(routers.size())];
    NodeSpec spec = scenario.nodes[index(router)];  // A host shares its router's place and AS.
    spec.name = i < servers ? fmt::format("server{}", i) : fmt::format("client{}", i - servers);
    spec.is_host = true;
    const NodeId host = append_node(scenario, std::move(spec));
    append_link(scenario, router, host, access_);
    if (i >= servers) {
      scenario.flows.push_back({fmt::format("web{}", i - servers), host,
                                id_at<NodeId>(first_server + choosing.below(servers)), traffic_});
    }
  }
}

}  // namespace fedsim
