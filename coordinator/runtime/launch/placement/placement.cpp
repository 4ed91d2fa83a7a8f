#include "coordinator/runtime/launch/placement/placement.hpp"

#include <algorithm>
#include <limits>
#include <numeric>
#include <optional>
#include <utility>

#include "coordinator/partition/graph/metis_cut.hpp"
#include "coordinator/partition/graph/refine_cut.hpp"

namespace fedsim {
namespace {

using Sites = std::vector<Placement::Site>;

/// A swap parts domains that talk, so it must shorten the slowest one's time by this factor.
constexpr double kLeastSwapGain = 1.1;

Sites choose_sites(std::span<const HostOffer> offers, std::size_t workers) {
  Sites sites;
  sites.reserve(offers.size());
  for (std::size_t offer = 0; offer < offers.size(); ++offer) {
    sites.push_back({offer, offers[offer]});
  }
  std::ranges::stable_sort(sites, [](const auto& a, const auto& b) {
    return std::pair(a.host.speed, a.host.slots) > std::pair(b.host.speed, b.host.slots);
  });
  std::uint32_t first = 0;
  for (Placement::Site& site : sites) {
    const std::size_t count = std::min<std::size_t>(site.host.slots, workers - first);
    site.workers = {first, static_cast<std::uint32_t>(count)};
    first += site.workers.count;
  }
  std::erase_if(sites, [](const auto& site) { return site.workers.count == 0; });
  return sites;
}

Parts cut_in_proportion(const WorkGraph& graph, std::vector<double> weights) {
  Parts parts(graph.size());
  if (weights.size() > 1) {
    const double sum = std::accumulate(weights.begin(), weights.end(), 0.0);
    std::ranges::transform(weights, weights.begin(), [sum](double each) { return each / sum; });
    parts = metis_cut(graph, weights);
    refine_cut(graph, weights, parts);
  }
  return parts;
}

/// The graph of some vertices, given in order. If `is_even`, all have the same work.
WorkGraph graph_among(const WorkGraph& graph, const std::vector<std::uint32_t>& members,
                      bool is_even) {
  std::vector<ByPeriod> work;
  std::vector<WorkGraph::Join> joins;
  for (std::uint32_t at = 0; at < members.size(); ++at) {
    work.push_back(is_even ? ByPeriod{{1}} : graph.work(members[at]));
    for (const WorkGraph::Edge& edge : graph.edges(members[at])) {
      const auto other = std::ranges::lower_bound(members, edge.to);
      if (edge.to < members[at] && *other == edge.to) {
        joins.push_back({at, static_cast<std::uint32_t>(other - members.begin()), edge.cost});
      }
    }
  }
  return {std::move(work), joins};
}

/// The site of each domain.
class SiteChoice {
 public:
  SiteChoice(const WorkGraph& graph, const Sites& sites, bool has_worker_each)
      : graph_(graph), sites_(sites) {
    std::vector<double> weights;
    weights.reserve(sites.size());
    for (const Placement::Site& site : sites) {
      weights.push_back(site.workers.count * (has_worker_each ? 1 : site.host.speed));
    }
    std::vector<std::uint32_t> all(graph.size());
    std::iota(all.begin(), all.end(), 0);
    site_of_ = cut_in_proportion(graph_among(graph, all, has_worker_each), weights);
    fill_idle_workers();
    while (has_worker_each && speed_up_slowest()) {
    }
  }

  [[nodiscard]] std::vector<std::vector<std::uint32_t>> domains_by_site() const {
    std::vector<std::vector<std::uint32_t>> domains(sites_.size());
    for (std::uint32_t domain = 0; domain < graph_.size(); ++domain) {
      domains[site_of_[domain]].push_back(domain);
    }
    return domains;
  }

 private:
  /// Of the domains that qualify, the one whose move to a site adds the least traffic.
  std::optional<std::uint32_t> cheapest_move(std::uint32_t site, const auto& qualifies) const {
    std::optional<std::uint32_t> best;
    double least = std::numeric_limits<double>::infinity();
    for (std::uint32_t domain = 0; domain < graph_.size(); ++domain) {
      if (!qualifies(domain)) {
        continue;
      }
      double cost = 0;
      for (const WorkGraph::Edge& edge : graph_.edges(domain)) {
        cost += site_of_[edge.to] == site_of_[domain] ? edge.cost : 0;
        cost -= site_of_[edge.to] == site ? edge.cost : 0;
      }
      if (cost < least) {
        least = cost;
        best = domain;
      }
    }
    return best;
  }

  void fill_idle_workers() {
    std::vector<std::uint32_t> counts(sites_.size());
    for (const std::uint32_t site : site_of_) {
      ++counts[site];
    }
    const auto is_spare = [&](std::uint32_t domain) {
      return counts[site_of_[domain]] > sites_[site_of_[domain]].workers.count;
    };
    for (std::uint32_t site = 0; site < sites_.size(); ++site) {
      for (; counts[site] < sites_[site].workers.count; ++counts[site]) {
        --counts[std::exchange(site_of_[cheapest_move(site, is_spare).value()], site)];
      }
    }
  }

  [[nodiscard]] double time_on(std::uint32_t domain, std::uint32_t site) const {
    return graph_.work(domain).total() / sites_[site].host.speed;
  }

  /// Lets the domain that takes longest change places with a lighter one on a faster host.
  bool speed_up_slowest() {
    std::uint32_t slowest = 0;
    for (std::uint32_t domain = 1; domain < graph_.size(); ++domain) {
      if (time_on(domain, site_of_[domain]) > time_on(slowest, site_of_[slowest])) {
        slowest = domain;
      }
    }
    const std::uint32_t site = site_of_[slowest];
    const double bound = time_on(slowest, site) / kLeastSwapGain;
    const auto partner = cheapest_move(site, [&](std::uint32_t other) {
      return std::max(time_on(other, site), time_on(slowest, site_of_[other])) < bound;
    });
    if (partner) {
      std::swap(site_of_[slowest], site_of_[*partner]);
    }
    return partner.has_value();
  }

  const WorkGraph& graph_;
  const Sites& sites_;
  Parts site_of_;
};

Parts share_among_workers(const WorkGraph& graph, const std::vector<std::uint32_t>& domains,
                          std::uint32_t workers) {
  if (domains.size() > workers) {
    return cut_in_proportion(graph_among(graph, domains, false), std::vector<double>(workers, 1));
  }
  Parts one_each(workers);
  std::iota(one_each.begin(), one_each.end(), 0);
  return one_each;
}

}  // namespace

const Placement::Site& Placement::site_of(std::uint32_t worker) const {
  const auto first_of = [](const Site& site) { return site.workers.first; };
  return *(std::ranges::upper_bound(sites, worker, {}, first_of) - 1);
}

Placement place_domains(std::size_t domains, const WorkGraph* graph,
                        std::span<const HostOffer> offers, std::size_t most_workers) {
  Placement placement{choose_sites(offers, std::min(domains, most_workers)),
                      std::vector<std::uint32_t>(domains)};
  const std::size_t workers = placement.worker_count();
  if (graph == nullptr || graph->size() != domains) {
    // Domains with near numbers tend to be neighbours.
    for (std::size_t domain = 0; domain < domains; ++domain) {
      placement.worker_of_domain[domain] = static_cast<std::uint32_t>(domain * workers / domains);
    }
    return placement;
  }
  const auto by_site = SiteChoice(*graph, placement.sites, workers == domains).domains_by_site();
  for (std::size_t site = 0; site < by_site.size(); ++site) {
    const WorkerRange range = placement.sites[site].workers;
    const Parts parts = share_among_workers(*graph, by_site[site], range.count);
    for (std::size_t at = 0; at < parts.size(); ++at) {
      placement.worker_of_domain[by_site[site][at]] = range.first + parts[at];
    }
  }
  return placement;
}

}  // namespace fedsim
