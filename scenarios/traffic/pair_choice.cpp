#include "scenarios/traffic/pair_choice.hpp"

#include <algorithm>
#include <map>
#include <set>

namespace fedsim {
namespace {

/// All numbers below `count`, or `most` of them at random (Floyd's algorithm), in order.
std::set<std::uint64_t> sample_positions(std::uint64_t count, std::uint64_t most,
                                         RandomStream& random) {
  std::set<std::uint64_t> chosen;
  for (std::uint64_t last = count - std::min(count, most); last < count; ++last) {
    if (!chosen.insert(random.below(last + 1)).second) {
      chosen.insert(last);
    }
  }
  return chosen;
}

/// The nodes between which a pattern runs.
class EndPoints {
 public:
  EndPoints(const Scenario& scenario, const ConnectedParts& parts) : parts_(parts) {
    gather(scenario, true);
    if (all_.empty()) {
      gather(scenario, false);
    }
  }

  [[nodiscard]] const std::vector<NodeId>& all() const { return all_; }

  /// Up to `most` pairs from any end point to one of `destinations`, without listing them all.
  std::vector<Demand> pairs_to(const std::vector<NodeId>& destinations, std::uint64_t most,
                               RandomStream& random) {
    std::vector<std::uint64_t> firsts{0};
    for (const NodeId to : destinations) {
      const std::vector<NodeId>& peers = by_part_[parts_.part_of(to)];
      firsts.push_back(firsts.back() + peers.size() -
                       (std::ranges::binary_search(peers, to) ? 1 : 0));
    }
    std::vector<Demand> pairs;
    for (const std::uint64_t position : sample_positions(firsts.back(), most, random)) {
      const auto first = std::ranges::upper_bound(firsts, position) - 1;
      const NodeId to = destinations[first - firsts.begin()];
      const std::vector<NodeId>& peers = by_part_[parts_.part_of(to)];
      // The last peer takes the place of the destination itself.
      const NodeId from = peers[position - *first];
      pairs.push_back({from == to ? peers.back() : from, to, 1});
    }
    return pairs;
  }

 private:
  void gather(const Scenario& scenario, bool hosts_only) {
    by_part_.clear();
    for (std::size_t position = 0; position < scenario.nodes.size(); ++position) {
      const auto node = id_at<NodeId>(position);
      if (!hosts_only || scenario.nodes[position].is_host) {
        by_part_[parts_.part_of(node)].push_back(node);
      }
    }
    for (const auto& [part, nodes] : by_part_) {
      if (nodes.size() > 1) {
        all_.insert(all_.end(), nodes.begin(), nodes.end());
      }
    }
  }

  const ConnectedParts& parts_;
  std::map<NodeId, std::vector<NodeId>> by_part_;
  std::vector<NodeId> all_;  // Those that have a peer.
};

std::vector<double> attached_bandwidths(const Scenario& scenario) {
  std::vector<double> bandwidths(scenario.nodes.size());
  for (const LinkSpec& link : scenario.links) {
    if (link.a != link.b) {
      bandwidths[index(link.a)] += link.properties.rate.bits_per_second();
      bandwidths[index(link.b)] += link.properties.rate.bits_per_second();
    }
  }
  return bandwidths;
}

std::vector<Demand> demanded_pairs(const PairPattern& pattern, const ConnectedParts& parts,
                                   RandomStream& random) {
  std::vector<Demand> usable(pattern.demands.begin(), pattern.demands.end());
  std::erase_if(usable, [&parts](const Demand& demand) {
    return demand.amount <= 0 || demand.from == demand.to ||
           parts.part_of(demand.from) != parts.part_of(demand.to);
  });
  std::vector<Demand> pairs;
  for (const std::uint64_t position : sample_positions(usable.size(), pattern.max_flows, random)) {
    pairs.push_back(usable[position]);
  }
  return pairs;
}

std::vector<Demand> hot_spot_pairs(const PairPattern& pattern, const Scenario& scenario,
                                   EndPoints& ends, RandomStream& random) {
  std::set<NodeId> hot(pattern.hot_spots.begin(), pattern.hot_spots.end());
  if (hot.empty() && !ends.all().empty()) {
    const std::vector<double> bandwidths = attached_bandwidths(scenario);
    hot.insert(
        std::ranges::max(ends.all(), {}, [&](NodeId node) { return bandwidths[index(node)]; }));
  }
  std::vector<NodeId> others = ends.all();
  std::erase_if(others, [&](NodeId node) { return pattern.hot_share == 1 || hot.contains(node); });

  const std::uint32_t most_hot = others.empty() ? pattern.max_flows : (pattern.max_flows + 1) / 2;
  std::vector<Demand> pairs = ends.pairs_to({hot.begin(), hot.end()}, most_hot, random);
  for (Demand& pair : pairs) {
    pair.amount = pattern.hot_share / static_cast<double>(pairs.size());
  }
  const std::vector<Demand> rest = ends.pairs_to(others, pattern.max_flows - pairs.size(), random);
  for (const Demand& pair : rest) {
    pairs.push_back(
        {pair.from, pair.to, (1 - pattern.hot_share) / static_cast<double>(rest.size())});
  }
  return pairs;
}

}  // namespace

std::vector<Demand> choose_pairs(const PairPattern& pattern, const Scenario& scenario,
                                 const ConnectedParts& parts, RandomStream random) {
  if (pattern.kind == PatternKind::kDemands) {
    return demanded_pairs(pattern, parts, random);
  }
  EndPoints ends(scenario, parts);
  if (pattern.kind == PatternKind::kHotSpot) {
    return hot_spot_pairs(pattern, scenario, ends, random);
  }
  std::vector<Demand> pairs = ends.pairs_to(ends.all(), pattern.max_flows, random);
  if (pattern.kind == PatternKind::kGravity) {
    const std::vector<double> masses = attached_bandwidths(scenario);
    for (Demand& pair : pairs) {
      pair.amount = masses[index(pair.from)] * masses[index(pair.to)];
    }
  }
  return pairs;
}

}  // namespace fedsim
