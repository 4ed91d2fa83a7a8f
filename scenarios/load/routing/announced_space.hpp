#pragma once

#include <map>
#include <optional>
#include <set>
#include <string>
#include <vector>

#include "scenarios/load/routing/routing_draft.hpp"

namespace fedsim {

/// Finds addresses that BGP announces, and announces more where there are none.
class AnnouncedSpace {
 public:
  AnnouncedSpace(RoutingDraft& draft, AddressPool& pool);

  /// An unused part of a prefix of the router's AS, which is made up if need be.
  [[nodiscard]] Prefix take_in_as(NodeId router, unsigned length);

  // These are for configured routers.
  /// An address of the node within an announced prefix, or else one of a prefix that it announces.
  [[nodiscard]] std::optional<Address> announced_address_of(NodeId node) const;
  /// A new subnet, which the router announces if it speaks BGP.
  [[nodiscard]] Prefix announce_subnet(NodeId router, unsigned length);
  [[nodiscard]] Prefix make_up_prefix(NodeId router);
  void count_unannounced(NodeId node) { unannounced_.insert(node); }

  /// Says what was made up, and what is left unannounced.
  void add_notes() const;

 private:
  struct AsSpace {
    std::vector<Prefix> prefixes;  // In the order in which they are filled.
    std::size_t full = 0;
    unsigned made_up = 0;
  };

  void add_configured_prefixes(NodeId node);
  [[nodiscard]] std::optional<Prefix> take_within(Prefix prefix, unsigned length);
  [[nodiscard]] bool is_announced(Address address) const;

  RoutingDraft& draft_;
  AddressPool& pool_;
  std::map<AsNumber, AsSpace> by_as_;
  std::map<NodeId, std::vector<Prefix>> by_router_;
  std::set<Prefix> announced_;
  std::set<Prefix> from_start_;
  std::map<Prefix, AddressPool> parts_;
  std::set<Address> used_;
  std::vector<std::string> made_up_;  // Such as `100.64.1.0/24 for AS 7`.
  std::set<NodeId> unannounced_;
};

}  // namespace fedsim
