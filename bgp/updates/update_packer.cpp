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
  const auto send_all = [&](const std::vector<Prefix>& prefixes,
                            const SharedAttributes& attributes) {
    const std::size_t fixed_bytes =
        kEmptyUpdateBytes + (attributes ? size_in_update(*attributes, has_long_as) : 0);
    for (auto next = prefixes.begin(); next != prefixes.end();) {
      const auto first = next;
      std::size_t bytes = fixed_bytes;
      do {
        bytes += size_in_update(*next++);
      } while (next != prefixes.end() && bytes + size_in_update(*next) <= kLargestBgpMessage);
      UpdateMessage update{.attributes = attributes};
      (attributes ? update.announced : update.withdrawn).assign(first, next);
      requests.push_back({TransportRequest::Kind::kSend, neighbor,
                          static_cast<std::uint16_t>(bytes), std::move(update)});
    }
  };
  send_all(withdrawn_, {});
  for (const Batch& batch : batches_) {
    send_all(batch.prefixes, batch.advert.attributes.with_next_hop(batch.advert.next_hop));
  }
  withdrawn_.clear();
  batches_.clear();
  if (!places_.empty()) {
    places_ = decltype(places_){};
  }
}

}  // namespace fedsim
