#include "bgp/updates/update_packer.hpp"

#include <utility>

#include "bgp/messages/message_size.hpp"

namespace fedsim {

void UpdatePacker::add(Prefix prefix, const Advert& advert) {
  if (!advert.attributes) {
    withdrawn_.push_back(prefix);
    return;
  }
  const std::size_t place = batches_.empty() || batches_.front().advert == advert
                                ? 0
                                : places_.try_emplace(advert, batches_.size()).first->second;
  if (place == batches_.size()) {
    batches_.push_back({advert, {}});
  }
  batches_[place].prefixes.push_back(prefix);
}

void UpdatePacker::send(std::uint32_t neighbor, bool has_long_as,
                        std::vector<TransportRequest>& requests) {
  const auto send_all = [&](std::vector<Prefix> prefixes, const SharedAttributes& attributes) {
    const std::size_t fixed_bytes =
        kEmptyUpdateBytes + (attributes ? size_in_update(*attributes, has_long_as) : 0);
    for (std::size_t next = 0; next < prefixes.size();) {
      const std::size_t first = next;
      std::size_t bytes = fixed_bytes;
      do {
        bytes += size_in_update(prefixes[next++]);
      } while (next < prefixes.size() &&
               bytes + size_in_update(prefixes[next]) <= kLargestBgpMessage);
      UpdateMessage update{.attributes = attributes};
      std::vector<Prefix>& listed = attributes ? update.announced : update.withdrawn;
      if (next - first == prefixes.size()) {
        listed.swap(prefixes);
      } else {
        listed.assign(prefixes.data() + first, prefixes.data() + next);
      }
      requests.push_back({TransportRequest::Kind::kSend, neighbor,
                          static_cast<std::uint16_t>(bytes), std::move(update)});
    }
  };
  send_all(std::exchange(withdrawn_, {}), {});
  for (Batch& batch : batches_) {
    if (batch.advert != last_advert_) {
      last_advert_ = batch.advert;
      last_attributes_ = batch.advert.attributes.with_next_hop(batch.advert.next_hop);
    }
    send_all(std::move(batch.prefixes), last_attributes_);
  }
  batches_.clear();
  if (!places_.empty()) {
    places_ = decltype(places_){};
  }
}

}  // namespace fedsim
