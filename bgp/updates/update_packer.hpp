#pragma once

#include <cstddef>
#include <cstdint>
#include <unordered_map>
#include <vector>

#include "bgp/rib/advert.hpp"
#include "bgp/setup/call_list.hpp"
#include "bgp/setup/router_context.hpp"

namespace fedsim {

/// Puts what one neighbour is told at one moment into as few UPDATEs as hold it.
class UpdatePacker {
 public:
  /// An advert with no attributes withdraws the prefix.
  void add(Prefix prefix, const Advert& advert);
  /// Withdrawals go first. The packer is then empty.
  void send(std::uint32_t neighbor, bool has_long_as, std::vector<TransportRequest>& requests);

 private:
  struct Batch {
    Advert advert;
    std::vector<Prefix> prefixes;
  };
  struct AdvertHash {
    std::size_t operator()(const Advert& advert) const {
      return advert.attributes.hash() ^ index(advert.next_hop);
    }
  };

  std::vector<Prefix> withdrawn_;
  CallList<Batch> batches_;
  std::unordered_map<Advert, std::size_t, AdvertHash> places_;  // Of all batches but the first.
  // Neighbours that follow each other are mostly told the same.
  Advert last_advert_;
  SharedAttributes last_attributes_;  // With its next hop.
};

}  // namespace fedsim
