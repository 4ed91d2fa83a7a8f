#include "scenarios/router_configs/resolve/subnet_links.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <map>
#include <set>
#include <utility>

#include "common/text/printable.hpp"
#include "scenarios/router_configs/resolve/resolve_igp.hpp"

namespace fedsim {
namespace {

constexpr std::size_t kMostAddressesInSubnet = 1000;
constexpr std::size_t kMostConfiguredLinks = 2'000'000;

struct SubnetEnd {
  NodeId router{};
  const InterfaceDraft* interface = nullptr;
  SubnetAddress own;
  const ConfigPlace* place = nullptr;
  bool is_loopback = false;
  bool can_link = false;
  std::vector<Interface> entries;
};

class SubnetLinker {
 public:
  SubnetLinker(const RouterDrafts& routers, std::span<const std::string> names, ConfigNotes& notes)
      : routers_(routers), names_(names), notes_(notes) {}

  SubnetLinks link() && {
    list_ends();
    // An interface that is shut down gives way to a working one with the same address.
    for (const bool is_shut_down : {false, true}) {
      for (SubnetEnd& end : ends_) {
        if (end.interface->is_shut_down == is_shut_down) {
          enter(end);
        }
      }
    }
    for (SubnetEnd& end : ends_) {
      link_to_wider_and_later(end);
    }
    result_.interfaces.resize(routers_.size());
    for (SubnetEnd& end : ends_) {
      if (end.entries.empty()) {
        end.entries.push_back({.address = end.own.address, .length = end.own.length});
      }
      auto& interfaces = result_.interfaces[index(end.router)];
      interfaces.insert(interfaces.end(), end.entries.begin(), end.entries.end());
    }
    return std::move(result_);
  }

 private:
  void list_ends() {
    for (std::size_t router = 0; router < routers_.size(); ++router) {
      std::set<Address> own_addresses;
      for (const InterfaceDraft& interface : routers_[router]->interfaces) {
        for (const auto& [own, place] : interface.addresses) {
          if (!own_addresses.insert(own.address).second) {
            place.refuse(format_address(own.address) + " is on two interfaces of this router");
          }
          ends_.push_back({id_at<NodeId>(router), &interface, own, &place,
                           routers_[router]->dialect.is_loopback(interface.name)});
        }
      }
    }
  }

  void enter(SubnetEnd& end) {
    const std::string& segment = end.interface->segment;
    const auto [known, is_new] = owners_.try_emplace({segment, end.own.address}, &end);
    end.can_link = !end.is_loopback && end.own.length < Prefix::kHostLength;
    if (!is_new) {
      const SubnetEnd& other = *known->second;
      const std::string text =
          fmt::format("{} is also an address of '{}', at {}", format_address(end.own.address),
                      name_of(other), other.place->text());
      if (end.can_link && other.can_link && !end.interface->is_shut_down) {
        end.place->refuse(text);
      }
      notes_.warn(*end.place, text);
      if (other.can_link) {
        end.can_link = false;
      } else {
        known->second = &end;
      }
    }
    if (end.can_link) {
      auto& members = subnets_[{segment, end.own.subnet()}];
      members.push_back(&end);
      lengths_.insert(end.own.length);
      if (members.size() > kMostAddressesInSubnet) {
        end.place->refuse(
            fmt::format("a subnet may have at most {} routers", kMostAddressesInSubnet));
      }
    }
  }

  void link_to_wider_and_later(SubnetEnd& end) {
    for (const std::uint8_t length : lengths_) {
      const auto subnet =
          subnets_.find({end.interface->segment, Prefix::around(end.own.address, length)});
      if (!end.can_link || length > end.own.length || subnet == subnets_.end()) {
        continue;
      }
      for (SubnetEnd* const other : subnet->second) {
        if (other->router != end.router && end.own.subnet().contains(other->own.address) &&
            (length < end.own.length || other > &end)) {
          add_link(end.router < other->router ? end : *other,
                   end.router < other->router ? *other : end);
        }
      }
    }
  }

  static std::optional<double> stated_rate(const SubnetEnd& end) {
    return end.interface->bandwidth ? end.interface->bandwidth : end.interface->speed;
  }

  void add_link(SubnetEnd& a, SubnetEnd& b) {
    if (result_.links.size() == kMostConfiguredLinks) {
      b.place->refuse(fmt::format("the subnets make more than {} links", kMostConfiguredLinks));
    }
    if (a.own.length != b.own.length) {
      notes_.warn(*b.place, fmt::format("'{}' has this subnet as {}", name_of(a),
                                        format_prefix(a.own.subnet())));
    }
    const auto igp_a = igp_membership(*routers_[index(a.router)], *a.interface, a.own.address);
    const auto igp_b = igp_membership(*routers_[index(b.router)], *b.interface, b.own.address);
    const bool is_at_odds =
        igp_a && igp_b &&
        (igp_a->kind != igp_b->kind || igp_a->area != igp_b->area || a.own.length != b.own.length);
    if (is_at_odds) {
      notes_.warn(*b.place, fmt::format("no adjacency with '{}': protocol, area or netmask differ",
                                        name_of(a)));
    }
    const std::size_t link = result_.links.size();
    for (const bool from_b : {false, true}) {
      SubnetEnd& near = from_b ? b : a;
      near.entries.push_back({.address = near.own.address,
                              .far_address = (from_b ? a : b).own.address,
                              .arc = arc_of(link, from_b),
                              .length = near.own.length,
                              .is_passive = is_at_odds});
    }
    std::optional<BitRate> bandwidth;
    for (const std::optional<double> rate : {stated_rate(a), stated_rate(b)}) {
      if (rate && (!bandwidth || BitRate{*rate} < *bandwidth)) {
        bandwidth = BitRate{*rate};
      }
    }
    result_.links.push_back({a.router, b.router, bandwidth});
  }

  [[nodiscard]] std::string name_of(const SubnetEnd& end) const {
    return printable(names_[index(end.router)]);
  }

  const RouterDrafts& routers_;
  std::span<const std::string> names_;
  ConfigNotes& notes_;
  std::vector<SubnetEnd> ends_;
  std::map<std::pair<std::string_view, Address>, SubnetEnd*> owners_;
  std::map<std::pair<std::string_view, Prefix>, std::vector<SubnetEnd*>> subnets_;
  std::set<std::uint8_t> lengths_;
  SubnetLinks result_;
};

}  // namespace

SubnetLinks link_by_subnets(const RouterDrafts& routers, std::span<const std::string> names,
                            ConfigNotes& notes) {
  return SubnetLinker(routers, names, notes).link();
}

}  // namespace fedsim
