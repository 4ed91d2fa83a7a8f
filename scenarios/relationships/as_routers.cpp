#include "scenarios/relationships/as_routers.hpp"

#include <fmt/core.h>
#include <algorithm>
#include <cmath>
#include <limits>
#include <map>
#include <set>

#include "common/errors/errors.hpp"
#include "common/text/printable.hpp"
#include "scenarios/model/connected_parts.hpp"
#include "scenarios/relationships/relationship_policy.hpp"

namespace fedsim {
namespace {

constexpr unsigned kAsLinkLength = 31;
constexpr std::size_t kReflectorsInAs = 2;
constexpr double kHighestAsLinkCost = std::numeric_limits<std::uint16_t>::max();

class AsRouterMaker {
 public:
  AsRouterMaker(const Scenario& scenario, const AsRouterRules& rules, AddressPool& pool,
                std::vector<std::string>& notes)
      : scenario_(scenario),
        rules_(rules),
        shared_(rules.relationships != nullptr ? valley_free_policy() : shortest_path_policy()),
        pool_(pool),
        notes_(notes),
        routers_(scenario.nodes.size()) {}

  OpenRouterConfigs make() && {
    add_routers();
    const std::vector<LinkSpec> inner_links = survey_links();
    choose_cost_factors(inner_links);
    for (std::size_t link = 0; link < scenario_.links.size(); ++link) {
      if (joins_routers(scenario_.links[link])) {
        add_link(link);
      }
    }
    add_internal_sessions(inner_links);
    return std::move(routers_);
  }

 private:
  RouterConfig& router(NodeId node) { return *routers_[index(node)]; }

  [[nodiscard]] bool joins_routers(const LinkSpec& link) const {
    return link.a != link.b && routers_[index(link.a)] && routers_[index(link.b)];
  }

  void add_routers() {
    for (std::size_t node = 0; node < routers_.size(); ++node) {
      if (is_as_router(scenario_.nodes[node])) {
        routers_[node] = std::make_shared<RouterConfig>(
            RouterConfig{.router_id = pool_.take(Prefix::kHostLength).network,
                         .as_number = scenario_.nodes[node].as_number,
                         .policy = shared_.policy,
                         .best_path = {.compares_router_id = true}});
      }
    }
  }

  /// Makes room for just the interfaces and external sessions that there will be, since the
  /// Internet has millions. Returns the links inside ASes.
  std::vector<LinkSpec> survey_links() {
    std::vector<LinkSpec> inner_links;
    std::vector<std::uint32_t> degrees(routers_.size());
    for (const LinkSpec& link : scenario_.links) {
      if (joins_routers(link)) {
        ++degrees[index(link.a)];
        ++degrees[index(link.b)];
        if (router(link.a).as_number == router(link.b).as_number) {
          inner_links.push_back(link);
        }
      }
    }
    for (std::size_t node = 0; node < routers_.size(); ++node) {
      if (routers_[node]) {
        routers_[node]->interfaces.reserve(degrees[node]);
        routers_[node]->neighbors.reserve(degrees[node]);
      }
    }
    return inner_links;
  }

  /// A cost is a whole number of 16 bits. An AS with other weights uses all of that range.
  void choose_cost_factors(const std::vector<LinkSpec>& inner_links) {
    std::map<AsNumber, double> heaviest;
    for (const LinkSpec& link : inner_links) {
      const AsNumber as = router(link.a).as_number;
      heaviest[as] = std::max(heaviest[as], link.weight);
      if (link.weight != std::floor(link.weight) || link.weight > kHighestAsLinkCost) {
        scaled_by_.try_emplace(as);
      }
    }
    for (auto& [as, weight] : scaled_by_) {
      weight = heaviest.at(as);
    }
    if (!scaled_by_.empty()) {
      notes_.push_back(fmt::format(
          "Link weights inside {} of the ASes are scaled and rounded to costs from 1 to 65535.",
          scaled_by_.size()));
    }
  }

  [[nodiscard]] std::uint16_t cost_of(double weight, AsNumber as) const {
    const auto scale = scaled_by_.find(as);
    const double cost =
        scale == scaled_by_.end() ? weight : weight / scale->second * kHighestAsLinkCost;
    return static_cast<std::uint16_t>(std::max(1.0, std::round(cost)));
  }

  void add_link(std::size_t position) {
    const LinkSpec& link = scenario_.links[position];
    const AsNumber as = router(link.a).as_number;
    const Address at_a = pool_.take(kAsLinkLength).network;
    const Address at_b = address_after(at_a, 1);
    Interface interface { at_a, at_b, arc_of(position, false) };
    interface.length = kAsLinkLength;
    if (as == router(link.b).as_number) {
      interface.is_in_igp = true;
      interface.igp_cost = cost_of(link.weight, as);
    } else {
      add_session(link.a, {external_settings(link.a, link.b), at_b, at_a}, link.b,
                  external_settings(link.b, link.a), interface.arc);
    }
    router(link.a).interfaces.push_back(interface);
    std::swap(interface.address, interface.far_address);
    interface.arc = opposite(interface.arc);
    router(link.b).interfaces.push_back(interface);
  }

  const RelationshipPolicy::Settings& external_settings(NodeId own, NodeId neighbor) {
    if (rules_.relationships == nullptr) {
      return shared_.by_role.front();
    }
    const AsNumber own_as = router(own).as_number;
    const AsNumber neighbor_as = router(neighbor).as_number;
    const std::optional<AsRole> role = rules_.relationships->role_of(neighbor_as, own_as);
    if (!role) {
      throw InputError(
          fmt::format("'{}' and '{}' are linked, but AS {} and AS {} have no "
                      "relationship",
                      printable(scenario_.nodes[index(own)].name),
                      printable(scenario_.nodes[index(neighbor)].name),
                      std::min(own_as, neighbor_as), std::max(own_as, neighbor_as)));
    }
    if (rules_.has_stub_defaults && role == AsRole::kCustomer &&
        !rules_.relationships->has_customers(neighbor_as)) {
      return shared_.stub_with_default;
    }
    return shared_.by_role.at(index(*role));
  }

  /// `at_a` has its settings and addresses. The other end mirrors it.
  void add_session(NodeId a, NeighborConfig at_a, NodeId b,
                   const RelationshipPolicy::Settings& settings_at_b, ArcId arc) {
    at_a.remote_as = router(b).as_number;
    at_a.peer = b;
    at_a.place_at_peer = static_cast<std::uint32_t>(router(b).neighbors.size());
    at_a.arc = arc;
    at_a.dials = router(a).router_id > router(b).router_id;
    router(b).neighbors.push_back(
        {.settings = settings_at_b,
         .address = at_a.local_address,
         .local_address = at_a.address,
         .remote_as = router(a).as_number,
         .peer = a,
         .place_at_peer = static_cast<std::uint32_t>(router(a).neighbors.size()),
         .arc = arc == kNoArc ? kNoArc : opposite(arc),
         .dials = !at_a.dials});
    router(a).neighbors.push_back(std::move(at_a));
  }

  void add_internal_sessions(const std::vector<LinkSpec>& inner_links) {
    const ConnectedParts parts(routers_.size(), inner_links);
    std::map<NodeId, std::vector<NodeId>> islands;
    std::set<AsNumber> seen;
    std::set<AsNumber> split;
    for (std::size_t position = 0; position < routers_.size(); ++position) {
      const auto node = id_at<NodeId>(position);
      if (const NodeId first = parts.part_of(node); first != node) {
        islands.try_emplace(first, 1, first).first->second.push_back(node);
      } else if (routers_[position] && !seen.insert(router(node).as_number).second) {
        split.insert(router(node).as_number);
      }
    }
    if (!split.empty()) {
      notes_.push_back(fmt::format(
          "The routers of AS {}{} are not all linked inside it, so its parts do not reach each "
          "other.",
          *split.begin(),
          split.size() > 1 ? fmt::format(" (and of {} more)", split.size() - 1) : ""));
    }
    for (auto& [first, members] : islands) {
      connect_island(members);
    }
  }

  void connect_island(std::vector<NodeId>& members) {
    const bool reflects = members.size() > kLargestFullMesh;
    if (reflects) {
      std::ranges::stable_sort(members, std::greater{},
                               [this](NodeId node) { return router(node).interfaces.size(); });
    }
    const std::size_t meshed = reflects ? kReflectorsInAs : members.size();
    for (std::size_t at = 0; at < members.size(); ++at) {
      const NodeId node = members[at];
      const Address loopback = router(node).router_id;
      router(node).interfaces.push_back(
          {.address = loopback, .is_in_igp = true, .is_loopback = true});
      for (std::size_t other = at + 1; at < meshed && other < members.size(); ++other) {
        const auto& settings = other < meshed ? shared_.internal : shared_.reflector_client;
        add_session(node, {settings, router(members[other]).router_id, loopback}, members[other],
                    shared_.internal, kNoArc);
      }
    }
  }

  const Scenario& scenario_;
  AsRouterRules rules_;
  RelationshipPolicy shared_;
  AddressPool& pool_;
  std::vector<std::string>& notes_;
  OpenRouterConfigs routers_;
  std::map<AsNumber, double> scaled_by_;  // The heaviest weight, where weights are not costs.
};

}  // namespace

OpenRouterConfigs configure_as_routers(const Scenario& scenario, const AsRouterRules& rules,
                                       AddressPool& pool, std::vector<std::string>& notes) {
  return AsRouterMaker(scenario, rules, pool, notes).make();
}

}  // namespace fedsim
