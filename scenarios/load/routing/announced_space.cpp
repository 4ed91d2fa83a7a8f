#include "scenarios/load/routing/announced_space.hpp"

#include <fmt/core.h>
#include <algorithm>
#include <tuple>

#include "common/text/printable.hpp"

namespace fedsim {
namespace {

constexpr unsigned kMadeUpPrefixLength = 24;
constexpr unsigned kShortestMadeUpPrefix = 12;

std::string and_so_many_more(std::size_t count) {
  return count > 1 ? fmt::format(" (and {} more)", count - 1) : "";
}

}  // namespace

AnnouncedSpace::AnnouncedSpace(RoutingDraft& draft, AddressPool& pool)
    : draft_(draft), pool_(pool) {
  for (std::size_t node = 0; !draft.source.configs.empty() && node < draft.source.made_nodes;
       ++node) {
    add_configured_prefixes(id_at<NodeId>(node));
  }
  for (const AnnouncedPrefix& announcement : draft.announcements) {
    const Prefix prefix = announcement.prefix;
    if (prefix.length < AddressPool::kShortestOwnPrefix) {
      continue;
    }
    by_as_[draft.routers[index(announcement.routers.front())]->as_number].prefixes.push_back(
        prefix);
    for (const NodeId router : announcement.routers) {
      by_router_[router].push_back(prefix);
    }
    announced_.insert(prefix);
    if (announcement.is_from_start) {
      from_start_.insert(prefix);
    }
  }
}

void AnnouncedSpace::add_configured_prefixes(NodeId node) {
  const RouterConfig& router = *draft_.routers[index(node)];
  const auto add = [&](Prefix prefix, bool ends_here) {
    if (prefix.length >= AddressPool::kShortestOwnPrefix) {
      announced_.insert(prefix);
      if (ends_here) {
        by_router_[node].push_back(prefix);
      }
    }
  };
  for (const AnnouncedNetwork& network : router.networks) {
    add(network.prefix, true);
  }
  for (const Aggregate& aggregate : router.aggregates) {
    add(aggregate.prefix, false);
  }
  for (const Redistribution& redistribution : router.into_bgp) {
    if (redistribution.source == RouteSource::kConnected) {
      for (const Interface& interface : router.interfaces) {
        add(interface.subnet(), true);
      }
    } else if (redistribution.source == RouteSource::kStatic) {
      for (const StaticRoute& route : router.static_routes) {
        add(route.prefix, route.gateway == Address{});
      }
    }
  }
}

Prefix AnnouncedSpace::take_in_as(NodeId router, unsigned length) {
  const AsNumber as = draft_.routers[index(router)]->as_number;
  AsSpace& space = by_as_[as];
  for (;; ++space.full) {
    if (space.full == space.prefixes.size()) {
      // Each is larger than the last, so that many hosts need few prefixes.
      const Prefix prefix =
          pool_.take(std::max(kShortestMadeUpPrefix, kMadeUpPrefixLength - 4 * space.made_up));
      space.made_up = std::min(space.made_up + 1, 3U);
      space.prefixes.push_back(prefix);
      draft_.originate({}, draft_.announcers_of(as), {prefix});
      made_up_.push_back(fmt::format("{} for AS {}", format_prefix(prefix), as));
    }
    if (const std::optional<Prefix> part = take_within(space.prefixes[space.full], length)) {
      return *part;
    }
  }
}

std::optional<Prefix> AnnouncedSpace::take_within(Prefix prefix, unsigned length) {
  auto parts = parts_.find(prefix);
  if (parts == parts_.end()) {
    // A longer prefix would draw the packets away. One that comes later is meant to.
    std::vector<Prefix> longer;
    for (auto other = from_start_.upper_bound(prefix);
         other != from_start_.end() && prefix.contains(*other); ++other) {
      longer.push_back(*other);
    }
    parts = parts_.try_emplace(prefix, std::vector{prefix}, std::move(longer)).first;
  }
  while (const std::optional<Prefix> part = parts->second.try_take(length)) {
    const Address last = address_after(part->network, Prefix::kHostLength - length);
    if (!used_.contains(part->network) && !used_.contains(last)) {
      used_.insert({part->network, last});
      return part;
    }
  }
  return std::nullopt;
}

bool AnnouncedSpace::is_announced(Address address) const {
  for (unsigned length = 0; length <= Prefix::kHostLength; ++length) {
    if (announced_.contains(Prefix::around(address, length))) {
      return true;
    }
  }
  return false;
}

std::optional<Address> AnnouncedSpace::announced_address_of(NodeId node) const {
  const auto found = by_router_.find(node);
  const std::vector<Prefix> own = found != by_router_.end() ? found->second : std::vector<Prefix>{};
  const auto rank = [&](const Interface& interface) {
    const bool is_own = std::ranges::any_of(
        own, [&interface](Prefix prefix) { return prefix.contains(interface.address); });
    // An address on a link is gone when that link fails.
    return std::tuple(!interface.is_shut_down && is_announced(interface.address), is_own,
                      interface.arc == kNoArc, interface.is_loopback);
  };
  const std::vector<Interface>& interfaces = draft_.routers[index(node)]->interfaces;
  const auto best = std::ranges::max_element(interfaces, {}, rank);
  const auto [is_reached, is_own, is_off_links, is_loopback] =
      best != interfaces.end() ? rank(*best) : std::tuple(false, false, false, false);
  if (is_reached && (is_own || own.empty() || is_off_links)) {
    return best->address;
  }
  if (own.empty()) {
    return std::nullopt;
  }
  return address_after(own.front().network, own.front().length < Prefix::kHostLength ? 1 : 0);
}

Prefix AnnouncedSpace::announce_subnet(NodeId router, unsigned length) {
  const Prefix subnet = pool_.take(length);
  if (draft_.speaks_bgp(router)) {
    draft_.originate({}, {router}, {subnet});
  } else {
    count_unannounced(router);
  }
  return subnet;
}

Prefix AnnouncedSpace::make_up_prefix(NodeId router) {
  const Prefix prefix = announce_subnet(router, kMadeUpPrefixLength);
  made_up_.push_back(
      fmt::format("{} for '{}'", format_prefix(prefix), printable(draft_.name_of(router))));
  return prefix;
}

void AnnouncedSpace::add_notes() const {
  std::vector<std::string>& notes = draft_.reading.assumptions;
  if (!made_up_.empty()) {
    notes.push_back(fmt::format(
        "Hosts and flows need announced addresses, so a prefix is made up and announced: {}{}.",
        made_up_.front(), and_so_many_more(made_up_.size())));
  }
  if (!unannounced_.empty()) {
    notes.push_back(fmt::format(
        "'{}'{} does not speak BGP, so only other kinds of routes may lead to it and its hosts.",
        printable(draft_.name_of(*unannounced_.begin())), and_so_many_more(unannounced_.size())));
  }
}

}  // namespace fedsim
