#pragma once

#include <cstdint>
#include <set>

#include "bgp/rib/rib_entry.hpp"
#include "bgp/setup/router_setup.hpp"

namespace fedsim {

/// `default-originate`. With a route map, the default route goes out while the map permits any path
/// in the table, and takes its attributes from the first clause that does.
class DefaultConditions {
 public:
  /// Must follow any change to the prefix's paths.
  void review(const RouterSetup& setup, Prefix prefix, const RibEntry& entry);
  [[nodiscard]] GroupAdvert advert(const RouterSetup& setup, const BgpRib& rib,
                                   std::uint32_t group) const;

 private:
  struct Witness {
    std::uint32_t group = 0;
    std::uint32_t sequence = 0;
    Prefix prefix;

    friend auto operator<=>(const Witness&, const Witness&) = default;
  };

  std::set<Witness> witnesses_;
};

}  // namespace fedsim
